using System.Diagnostics;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The pages that are open on a sweep, and whether each has fetched its end. A server that ends with its sweep waits
/// for them, so that none is left saying "running".
/// </summary>
internal sealed class Watchers
{
    /// <summary>In this header each page gives a name of its own. Scripts give none, and count as one page.</summary>
    public const string Header = "IoCluster-Page";

    /// <summary>Even a hidden page asks every few seconds. One that has not for this long is closed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, Page> _pages = [];

    public bool IsAnyWaiting
    {
        get
        {
            lock (_lock)
            {
                return _pages.Values.Any(page => page.IsOpen && !page.HasSeenEnd);
            }
        }
    }

    /// <summary>Answers a page, and notes whether it has been told that the sweep is over.</summary>
    public SweepAnswer ServeSweep(string name, Func<SweepAnswer> answer) => Serve(name, page =>
    {
        SweepAnswer sweep = answer();
        bool isOver = !sweep.Reading && sweep.Status.State != SweepStatus.Running;
        page.EndedAt = isOver ? sweep.Records : null;
        return sweep;
    });

    /// <summary>Answers a page, and notes how much of the journal is behind its map.</summary>
    public MapAnswer ServeMap(string name, Func<MapAnswer> answer) => Serve(name, page =>
    {
        MapAnswer map = answer();
        page.EarlierMapAt = page.MapAt;
        page.MapAt = map.Reading ? null : map.Records;
        return map;
    });

    private T Serve<T>(string name, Func<Page, T> answer)
    {
        Page page;
        lock (_lock)
        {
            foreach (string closed in _pages.Keys.Where(other => !_pages[other].IsOpen).ToList())
            {
                _pages.Remove(closed);
            }

            page = _pages.GetValueOrDefault(name) ?? new Page(drawsMaps: name.Length > 0);
            _pages[name] = page;
            page.Requests++;
        }

        try
        {
            return answer(page);
        }
        finally
        {
            lock (_lock)
            {
                page.Requests--;
                page.Answered = Stopwatch.GetTimestamp();
            }
        }
    }

    private sealed class Page(bool drawsMaps)
    {
        /// <summary>How many of its requests are being answered.</summary>
        public int Requests { get; set; }

        /// <summary>The timestamp of the latest answer.</summary>
        public long Answered { get; set; }

        /// <summary>The count of records at which it was told that the sweep is over.</summary>
        public long? EndedAt { get; set; }

        /// <summary>The count of records behind its latest map, or null if that was not complete.</summary>
        public long? MapAt { get; set; }

        /// <summary>The same for the map before. A page asks for two maps, and draws one of them as curves.</summary>
        public long? EarlierMapAt { get; set; }

        public bool IsOpen => Requests > 0 || Stopwatch.GetElapsedTime(Answered) < Patience;

        public bool HasSeenEnd => EndedAt is { } end && (!drawsMaps || (MapAt == end && EarlierMapAt == end));
    }
}
