using Akka.Actor;
using IoCluster.Cluster.Coordinating;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster;

/// <summary>
/// Works in a sweep's folder while this process holds it. Each round gets a coordinator, in the journal's actor system.
/// </summary>
internal sealed class SweepRunner : IAsyncDisposable
{
    /// <summary>
    /// How long an interrupted sweep waits for the work in hand. It must be gone within 2 s, table included.
    /// </summary>
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(0.8);

    private readonly Journal _journal;
    private readonly FolderHold _hold;
    private readonly Station _station;
    private readonly Seat _seat;
    private readonly StatusBoard _board;
    private readonly Action<string> _say;
    private readonly TableGuard? _tableGuard;
    private readonly Task<ActorSystem> _system;

    private SweepRunner(SweepFolder folder, Journal journal, FolderHold hold, RunnerOptions options)
    {
        Folder = folder;
        _journal = journal;
        _hold = hold;
        _station = options.Station;
        _seat = options.Seat;
        _say = options.Say;
        _tableGuard = options.TableGuard;

        // It starts while the journal is being read, and touches the database only once a coordinator is made.
        _system = ActorSystems.OnOwnThread(() => ActorSystems.ForJournal(journal));
        _board = new StatusBoard(folder, hold.Claim, options.Show, options.WorkerOptions);
    }

    public SweepFolder Folder { get; }

    public IJournalReader Journal => _journal;

    /// <summary>Whether this process has written its request to the folder.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>Claims the folder and takes the journal's lock.</summary>
    public static async Task<SweepRunner> OpenAsync(
        SweepFolder folder, Journal journal, RunnerOptions options, CancellationToken cancellation)
    {
        FolderHold hold = await FolderHold.TakeAsync(folder, journal, options, cancellation);
        try
        {
            return new SweepRunner(folder, journal, hold, options);
        }
        catch
        {
            await hold.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Finds what the journal already has of the sweep. The first time, it also makes this the folder's sweep.
    /// </summary>
    public Course Read(Sweep sweep, bool retry, CancellationToken cancellation)
    {
        var course = new Course(sweep, _journal, retry);
        course.CatchUp(cancellation: cancellation);
        if (!HasBegun)
        {
            _journal.PrepareForWriting(sweep.Points.Count);
            CheckHold();
            _tableGuard?.KeepIfJournalLacksRows(course, _say, cancellation);
            CheckHold();
            Folder.Begin(sweep, course.Replay.LastSweepFile);
            HasBegun = true;
            if (course.Replay.Outdated().Count > 0)
            {
                Folder.RemoveShown(sweep);
            }
        }

        return course;
    }

    /// <summary>It comes before each change to the folder, which may have become another sweep's.</summary>
    /// <exception cref="JournalException">The folder or the journal is not this process's any more.</exception>
    public void CheckHold() => _hold.Check();

    /// <summary>
    /// Computes what is missing, round after round. When cancelled, it saves the work in hand and returns.
    /// </summary>
    public async Task<SweepOutcome> RunAsync(Course course, CancellationToken cancellation)
    {
        SweepStatus status = course.Status();
        bool hadWork = !status.HasEnded;
        bool isRecorded = course.Replay.LastSweepFile == course.Book.Sweep.FileText;
        long computed = 0;
        BeginRound(course, status);
        while (!cancellation.IsCancellationRequested)
        {
            // A request with nothing to compute still gets a coordinator, which records it in the journal.
            if (isRecorded && status.HasEnded)
            {
                break;
            }

            Book book = course.Book;
            long settledBefore = book.Tally.RowsDone - book.RowsToRetry;
            var outlet = new CoordinatorActor.Outlet(status, _say);
            Exception? failure = await CoordinateAsync(course, outlet, cancellation);
            isRecorded = failure is null;
            if (failure is not null)
            {
                await _journal.RecoverAsync(failure, cancellation);
            }

            // A commit that was under way when the coordinator was stopped may have reached the journal all the same.
            course.CatchUp(cancellation: CancellationToken.None);
            computed += book.Tally.RowsDone - book.RowsToRetry - settledBefore;
            status = course.Status(outlet.Status);
            if (course.Book != book)
            {
                BeginRound(course, status);
            }
        }

        if (!cancellation.IsCancellationRequested)
        {
            await StoreListAsync(course);
        }

        _hold.Confirm();
        Course read = course.AsRead();
        if (read != course)
        {
            // A retry was stopped. The table shows the rows that readers find, and the status the work that is left.
            Folder.SaveRound(read.Book.Sweep);
            status = read.Status(status) with { Units = status.Units, UnitsDone = status.UnitsDone };
        }

        return new SweepOutcome(read.Book.Sweep, _board.Finish(status), computed, hadWork);
    }

    /// <summary>Stores what the journal lacks of other journals. Nothing is computed.</summary>
    public async Task<SweepStatus> ImportAsync(
        Course course, IEnumerable<JournalRecord> missing, CancellationToken cancellation)
    {
        Sweep sweep = course.Book.Sweep;
        await StoreAsync(missing.Prepend(SweepStarted.Now(sweep)), cancellation);
        Course merged = Read(sweep, retry: false, cancellation);
        await StoreListAsync(merged);
        _hold.Confirm();
        return _board.Finish(merged.Status());
    }

    public async ValueTask DisposeAsync()
    {
        await using (_hold)
        {
            _board.Dispose();
            ActorSystem system = await _system;
            await system.Terminate();
        }
    }

    /// <summary>
    /// A list that had nothing to compute is stored all the same, so that the journal holds the whole request.
    /// </summary>
    private async Task StoreListAsync(Course course)
    {
        TypedPoints points = course.Book.Sweep.Points.Typed;
        StoredPoints stored = course.Replay.Placer.StoredPoints;
        int[] missing = [.. PointsPiece.NumbersOf(points).Where(number => !stored.Has(points.Hash, number))];
        if (points.IsList && missing.Length > 0)
        {
            await StoreAsync(missing.Select(number => PointsPiece.Of(points, number)), CancellationToken.None);
        }
    }

    private async Task StoreAsync(IEnumerable<JournalRecord> records, CancellationToken cancellation)
    {
        ActorSystem system = await _system;
        IActorRef importer = system.ActorOf(Props.Create<ImportActor>(_journal));
        foreach (JournalRecord record in records)
        {
            cancellation.ThrowIfCancellationRequested();
            await ImportActor.StoreAsync(importer, record);
        }

        await StopAsync(importer);
    }

    private async Task StopAsync(IActorRef actor)
    {
        ActorSystem system = await _system;
        system.Stop(actor);
        await actor.WatchAsync(CancellationToken.None);
    }

    private void BeginRound(Course course, SweepStatus status)
    {
        CheckHold();
        if (course.Book.Sweep.Refinement is not null)
        {
            Folder.SaveRound(course.AsRead().Book.Sweep);
        }

        _board.Start(status);
    }

    /// <summary>
    /// Runs one coordinator, until its round is complete or cancelled, or the journal fails. Returns that failure.
    /// </summary>
    private async Task<Exception?> CoordinateAsync(
        Course course, CoordinatorActor.Outlet outlet, CancellationToken cancellation)
    {
        ActorSystem system = await _system;
        IActorRef coordinator = system.ActorOf(Props.Create<CoordinatorActor>(_journal, course, _seat, outlet));
        try
        {
            await _station.AttachAsync(_seat, coordinator, course.Book.Sweep.Points.Typed);
            while (!outlet.Ended.Task.IsCompleted && !cancellation.IsCancellationRequested)
            {
                _hold.Confirm();
                _board.Update(outlet.Status);
                await Task.WhenAny(outlet.Ended.Task, Task.Delay(StatusBoard.Interval, cancellation));
            }

            if (!outlet.Ended.Task.IsCompleted)
            {
                coordinator.Tell(new CoordinatorActor.Drain());
                await Task.WhenAny(outlet.Ended.Task, Task.Delay(DrainTimeout, CancellationToken.None));
            }

            // A commit cannot be cancelled, so it must end before anything reads or closes the journal.
            await _journal.Stalls.SettleAsync();
            return outlet.Ended.Task.IsCompleted ? await outlet.Ended.Task : null;
        }
        finally
        {
            await _station.DetachAsync(_seat);
            await StopAsync(coordinator);
        }
    }
}

/// <summary>What a sweep came to in this process.</summary>
/// <param name="Sweep">The round that its table shows.</param>
/// <param name="Status">How far the sweep now is.</param>
/// <param name="Computed">The rows that this process has finished, in all rounds.</param>
/// <param name="HadWork">Whether there was anything to compute.</param>
internal sealed record SweepOutcome(Sweep Sweep, SweepStatus Status, long Computed, bool HadWork);
