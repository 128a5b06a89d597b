using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The list of the sweeps of a queue or of a folder of folders, with the page of each below it. A sweep is opened only
/// when its page asks for data, and only a few stay open.
/// </summary>
internal sealed class ListSite(ListSource source) : ISite
{
    /// <summary>An open sweep keeps the rows of its maps, which may take 100 MB.</summary>
    private const int MostIdleSweeps = 3;

    /// <summary>All pages share one reading of the list for this long.</summary>
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(1.5);

    private readonly Lock _lock = new();

    /// <summary>The open sweeps with the time of their last request, the oldest first.</summary>
    private readonly OrderedDictionary<string, (SweepSite Site, long Asked)> _open = [];

    private (OrderedDictionary<string, ListLine> Lines, long Read)? _list;

    /// <summary>A queue goes on when a sweep ends, so no page has to be waited for.</summary>
    public bool IsWatched => false;

    public void ReadAhead(CancellationToken cancellation)
    {
    }

    public Task GetAsync(HttpContext context, string path) => path.Split('/', 3) switch
    {
        [""] => context.SendFileAsync("sweeps.html"),
        ["api", "sweeps"] => context.SendAsync(AnswerList),
        ["sweeps", var name] => context.AddSlashAsync(name),
        ["sweeps", var name, var rest] => GetOfSweepAsync(context, name, rest),
        _ => context.SendFileAsync(path),
    };

    /// <summary>
    /// A sweep's name in addresses. It stays the same whatever else is listed, and is never turned back into a path.
    /// </summary>
    private static string NameOf(string folder)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        IEnumerable<char> letters = Path.GetFileName(path).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-');
        ulong hash = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(path)) >> 16;
        return $"{string.Concat(letters.Take(40))}-{hash:x12}";
    }

    private async Task GetOfSweepAsync(HttpContext context, string name, string path)
    {
        ListLine? line = await Replies.OnOwnThreadAsync(() => Lines().GetValueOrDefault(name));
        string file = path is "" ? "index.html" : path;
        if (line is null)
        {
            await context.FailAsync(StatusCodes.Status404NotFound, $"{source.Folder} does not list this sweep");
        }
        else if (Replies.IsFile(file))
        {
            await context.SendFileAsync(file);
        }
        else
        {
            await Open(name, line).GetAsync(context, path);
        }
    }

    private OrderedDictionary<string, ListLine> Lines()
    {
        lock (_lock)
        {
            if (_list is { } known && Stopwatch.GetElapsedTime(known.Read) < Fresh)
            {
                return known.Lines;
            }

            OrderedDictionary<string, ListLine> lines = [];
            foreach (ListLine line in source.Read())
            {
                lines[NameOf(line.Folder)] = line;
            }

            _list = (lines, Stopwatch.GetTimestamp());
            return lines;
        }
    }

    /// <summary>A sweep that some page still shows stays open, or it would be read anew each time.</summary>
    private SweepSite Open(string name, ListLine line)
    {
        lock (_lock)
        {
            SweepSite site = _open.Remove(name, out var known)
                ? known.Site
                : new SweepSite(source.Open(line) with { ReadLine = () => Lines().GetValueOrDefault(name) });
            _open.Add(name, (site, Stopwatch.GetTimestamp()));
            int idle = _open.Values.Count(open => Stopwatch.GetElapsedTime(open.Asked) > Watchers.Patience);
            for (; idle > MostIdleSweeps; idle--)
            {
                _open.RemoveAt(0);
            }

            return site;
        }
    }

    private ListAnswer AnswerList() =>
        new(source.Folder, [.. Lines().Select(named => SweepEntry.Of(named.Key, named.Value))]);
}
