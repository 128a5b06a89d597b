using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Overview;

/// <summary>Reads one sweep of an overview, time after time. One at rest is read again only after a change.</summary>
internal sealed class SweepReader(App app, Request options)
{
    private StoredSweep? _stored;
    private SweepLine? _last;
    private string? _lastStamp;

    public SweepLine Read(ListedSweep sweep)
    {
        if (sweep.Queued is { Entry: null } damaged)
        {
            return new SweepLine(sweep, Solver: null, Status: null, damaged.Reason);
        }

        if (SweepList.IsClosed(sweep.Folder))
        {
            throw new UnauthorizedAccessException($"you have no permission to look into {sweep.Folder.Path}");
        }

        string stamp = StampOf(sweep);
        bool isInDatabase = _stored is { Journal: not SqliteJournal };
        if (_last is { Status.State: not SweepStatus.Running } last && stamp == _lastStamp && !isInDatabase)
        {
            return last with { Sweep = sweep };
        }

        _lastStamp = stamp;
        _last = sweep is { Queue: { } queue, Queued.Entry: { } entry } && !sweep.Folder.HasSweepFile(entry.SweepFile)
            ? ReadBeforeItBegins(sweep, queue.ReadRequest(app.Catalog, entry))
            : ReadStored(sweep);
        return _last;
    }

    /// <summary>It changes whenever a sweep starts in the folder, stores something, or is entered again.</summary>
    private static string StampOf(ListedSweep sweep)
    {
        SweepFolder folder = sweep.Folder;
        long Time(string file) => File.GetLastWriteTimeUtc(file).Ticks;
        string files = $"{SqliteFiles.Of(folder).Stamp} {Time(folder.RequestFile)} {Time(folder.StatusFile)}";
        return $"{sweep.Queued?.Entry?.Ticket} {files}";
    }

    private SweepLine ReadStored(ListedSweep sweep)
    {
        var argument = new Entry(CommandLine.ArgumentKey, Phrases.Literal(sweep.Folder.Path), "folder");
        _stored ??= JournalOptions.OpenStored(app, JournalOptions.ForFolder(options, sweep.Folder), argument);
        bool hasOutdated = false;
        Request request = _stored.FindRequest() ?? throw sweep.Folder.NoSweep();
        SweepStatus status =
            _stored.ReadStatus(request, outdated => hasOutdated = outdated.Count > 0, app.Cancellation);
        return new SweepLine(sweep, app.Catalog.Choose(request).Name, status) { HasOutdated = hasOutdated };
    }

    /// <summary>The folder is not there yet, or speaks of an earlier request. What counts is the entered one.</summary>
    private SweepLine ReadBeforeItBegins(ListedSweep sweep, Request entered)
    {
        SweepFolder folder = sweep.Folder;
        Journal journal = folder.HoldsSweep
            ? JournalOptions.OpenJournal(app, folder, JournalOptions.ForFolder(options, folder))
            : new SqliteJournal(folder);
        var course = new Course(Sweep.From(app.Catalog, entered), journal);
        course.CatchUp(cancellation: app.Cancellation);
        return new SweepLine(sweep, course.Book.Sweep.Setup.Kind.Name, course.Status().AtRest());
    }
}
