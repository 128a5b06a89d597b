using System.Collections.Concurrent;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Overview;

/// <summary>Reads all the sweeps that some paths stand for. One that cannot be read hides no other.</summary>
internal sealed class Survey(App app, Request options, IReadOnlyList<string> paths)
{
    /// <summary>More than the cores, since a look at a shared disk or a database is mostly waiting.</summary>
    private const int AtOnce = 8;

    private readonly ConcurrentDictionary<string, SweepReader> _readers = [];

    /// <summary>The paths are looked through anew each time, since sweeps come and go.</summary>
    public IReadOnlyList<SweepLine> Read()
    {
        IEnumerable<SweepLine> found = paths.SelectMany(Unread);
        SweepLine[] lines = [.. found.GroupBy(line => Path.GetFullPath(line.Sweep.Folder.Path)).Select(PreferQueued)];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = app.Cancellation };
        Parallel.For(0, lines.Length, parallel, index => lines[index] = Read(lines[index]));
        return lines;
    }

    /// <summary>A sweep that is named both in a queue and on its own gets one line, with what the queue says.</summary>
    private static SweepLine PreferQueued(IEnumerable<SweepLine> ofOneSweep) =>
        ofOneSweep.FirstOrDefault(line => line.Sweep.Queue is not null) ?? ofOneSweep.First();

    private static bool IsAboutOneSweep(Exception error) => error is not OperationCanceledException;

    private static IEnumerable<SweepLine> Unread(string path)
    {
        var single = new ListedSweep(new SweepFolder(path));
        try
        {
            IReadOnlyList<ListedSweep> sweeps = SweepList.Find(path) ?? [single];
            return sweeps.Select(sweep => new SweepLine(sweep, Solver: null, Status: null));
        }
        catch (Exception error) when (IsAboutOneSweep(error))
        {
            return [new SweepLine(single, Solver: null, Status: null, error.Message)];
        }
    }

    private SweepLine Read(SweepLine unread)
    {
        SweepFolder folder = unread.Sweep.Folder;
        if (unread.Error is not null)
        {
            return unread;
        }

        try
        {
            SweepReader reader = _readers.GetOrAdd(folder.Path, _ => new SweepReader(app, options));
            return reader.Read(unread.Sweep);
        }
        catch (Exception error) when (IsAboutOneSweep(error))
        {
            _readers.TryRemove(folder.Path, out _);
            return unread with { Error = error.Message };
        }
    }
}
