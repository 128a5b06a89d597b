using System.Diagnostics;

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

    /// <summary>Gives a page the status. The answer is the count of records if the sweep is over, else null.</summary>
    public void NoteStatus(string name, Func<long?> answer) => Serve(name, page => page.EndedAt = answer());

    /// <summary>Gives a page a map. The answer is the count of records behind it.</summary>
    public void NoteMap(string name, Func<long> answer) => Serve(name, page =>
    {
        long records = answer();
        page.EarlierMapAt = page.MapAt;
        page.MapAt = records;
    });

    private void Serve(string name, Action<Page> answer)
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
            answer(page);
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
        /// <summary>Those that are being answered.</summary>
        public int Requests { get; set; }

        public long Answered { get; set; }

        /// <summary>The count of records at which it was told that the sweep is over.</summary>
        public long? EndedAt { get; set; }

        /// <summary>The counts behind its last two maps, one of which it draws as curves.</summary>
        public long? MapAt { get; set; }

        public long? EarlierMapAt { get; set; }

        public bool IsOpen => Requests > 0 || Stopwatch.GetElapsedTime(Answered) < Patience;

        public bool HasSeenEnd => EndedAt is { } end && (!drawsMaps || (MapAt == end && EarlierMapAt == end));
    }
}
