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
        if (_last is not null && IsAtRest(_last) && stamp == _lastStamp)
        {
            return _last with { Sweep = sweep };
        }

        _lastStamp = stamp;
        Request? entered = RequestYetToBegin(sweep);
        _last = entered is null ? ReadStored(sweep) : ReadBeforeItBegins(sweep, entered);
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

    /// <summary>Whether any change would show in the stamp. One in a database would not.</summary>
    private bool IsAtRest(SweepLine line)
    {
        bool isInDatabase = _stored is { Journal: not SqliteJournal };
        return !isInDatabase && line.Status is { State: not SweepStatus.Running };
    }

    /// <summary>What was entered in a queue for this sweep, unless its folder has that request by now.</summary>
    private Request? RequestYetToBegin(ListedSweep sweep)
    {
        QueueEntry? entry = sweep.Queued?.Entry;
        if (entry is null || sweep.Folder.HasSweepFile(entry.SweepFile))
        {
            return null;
        }

        return sweep.Queue?.ReadRequest(app.Catalog, entry);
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

    /// <summary>The folder is empty or has an earlier request, so the entered request is counted instead.</summary>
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
