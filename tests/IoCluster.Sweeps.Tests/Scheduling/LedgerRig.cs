using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>
/// A ledger with a journal and workers around it that do only what a test tells them. Tasks are computed by the
/// workers' own code, and their blocks go as bytes through the intake. Every step checks the invariants.
/// </summary>
internal sealed class LedgerRig : ILedgerEffects
{
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(10);

    private readonly Bench _bench;
    private readonly Seat? _seat;
    private int _starts;

    public LedgerRig(Sweep sweep, MemoryJournal? journal = null, Seat? seat = null)
    {
        _seat = seat;
        Sweep = sweep;
        Journal = journal ?? new MemoryJournal();
        _bench = Bench.For(sweep, "lab7");
        (Replay, Ledger, Intake) = Open(retry: false);
    }

    public Sweep Sweep { get; }

    public MemoryJournal Journal { get; }

    public Replay Replay { get; private set; }

    public Book Book => Replay.Book;

    public Ledger Ledger { get; private set; }

    public Intake Intake { get; private set; }

    public List<Worker> Workers { get; } = [];

    /// <summary>The states that workers have sent on the way, starts among them.</summary>
    public List<RunEntry> StatesSent { get; } = [];

    public IReadOnlyList<TableRow> Rows => Journal.RowsOf(Sweep);

    /// <summary>The coordinator is killed and started again. The workers keep what they hold.</summary>
    public void Restart(bool retry = false) => (Replay, Ledger, Intake) = Open(retry);

    public Worker Join(int threads = 1, long memory = long.MaxValue, double secondsPerUnit = 0.01)
    {
        var info = new WorkerInfo(new WorkerId(Workers.Count), $"w{Workers.Count}", threads, memory);
        var worker = new Worker(info, secondsPerUnit);
        Workers.Add(worker);
        Beat(worker);
        return worker;
    }

    /// <summary>
    /// A heartbeat, or a hello if the ledger does not know the worker. Its first tasks have advanced unless it hangs.
    /// </summary>
    public void Beat(Worker worker, bool advancing = true) => Step(() =>
    {
        worker.Pulses += advancing ? 1 : 0;
        if (Ledger.IsConnected(worker.Info.Id))
        {
            TaskPulse PulseOf(Assignment task, int place) =>
                new(task.Lease, place < worker.Info.Threads ? worker.Pulses : 0);
            Ledger.Heard(worker.Info.Id, [.. worker.Held.Select(PulseOf)]);
        }
        else
        {
            Ledger.Join(worker.Info);
        }
    });

    /// <summary>Time passes. The rig stands in for the cluster, and reports the workers that fall silent.</summary>
    public void Tick(double seconds) => Step(() =>
    {
        TimeSpan elapsed = TimeSpan.FromSeconds(seconds);
        foreach (WorkerState silent in Ledger.Workers.Where(worker => Ledger.SinceHeard(worker) + elapsed > Silence))
        {
            Ledger.Lose(silent.Info.Id);
        }

        Ledger.Tick(elapsed);
    });

    public void Kill(Worker worker) => Step(() =>
    {
        worker.Held.Clear();
        Intake.After(() => Ledger.Lose(worker.Info.Id));
    });

    public void Leave(Worker worker) => Step(() =>
    {
        worker.Held.Clear();
        Intake.After(() => Ledger.Leave(worker.Info.Id));
    });

    /// <summary>The point of each row or run of a task.</summary>
    public IEnumerable<double[]> PointsOf(Assignment task) =>
        (task.Work is RowWork rows ? rows.Points.Numbers() : ((RunWork)task.Work).Orders.Select(order => order.Point))
            .Select(Sweep.Points.PointAt);

    /// <summary>What the worker's first task comes to.</summary>
    /// <param name="worker">The worker.</param>
    /// <param name="most">It ends after so many rows or runs.</param>
    /// <param name="save">It sends one step of its first run, and the task stays with the worker.</param>
    /// <param name="fails">The points at which its solver throws.</param>
    public Sent[] Compute(Worker worker, int most = int.MaxValue, bool save = false, Predicate<double[]>? fails = null)
    {
        Assignment task = worker.Held[0];
        double[][] points = fails is null ? [] : [.. PointsOf(task)];
        var host = new Host(save ? 1 : most, save, place => fails?.Invoke(points[place]) == true);
        Block last = task.Work.Compute(_bench, host);
        worker.Held.RemoveRange(0, save ? 0 : 1);
        Block[] blocks = [.. host.Saved, last];
        IEnumerable<RunEntry> entries = blocks.OfType<RunBlock>().SelectMany(block => block.Entries);
        StatesSent.AddRange(entries.Where(entry => entry.Role != RunRole.Result));
        double seconds = blocks.Sum(block => block.Results.Count) * worker.SecondsPerUnit;
        Report ReportOf(Block block) => new(worker.Info.Id, task.Lease, seconds, Ends: block == last && !save);
        return [.. blocks.Select(block => new Sent(ReportOf(block), block))];
    }

    /// <summary>The blocks arrive together, and share commits as far as they can.</summary>
    public void Send(params IEnumerable<Sent> blocks) => Step(() =>
    {
        foreach (Sent sent in blocks.Where(sent => Ledger.IsConnected(sent.Report.Worker)))
        {
            Intake.Add(sent.Report, sent.Block.Bytes, acknowledge: () => { });
        }
    });

    /// <summary>
    /// Lets these workers take turns until the sweep is complete, and returns the seconds that passed.
    /// </summary>
    public double Finish(Worker[] workers, Func<Worker, double[], bool>? fails = null, Action? eachRound = null)
    {
        int rounds = 0;
        for (; !Book.IsComplete; rounds++)
        {
            Assert.True(rounds < 20_000, "The sweep does not end.");
            foreach (Worker worker in workers)
            {
                Beat(worker);
                if (worker.Held.Count > 0)
                {
                    Send(Compute(worker, fails: fails is null ? null : point => fails(worker, point)));
                }
            }

            eachRound?.Invoke();
            Tick(0.25);
        }

        return rounds * 0.25;
    }

    void ILedgerEffects.Assign(WorkerId worker, Assignment assignment)
    {
        Assert.InRange(assignment.Work.Count, 1, Book.LongestTask);
        Workers[(int)worker.Value].Held.Add(assignment);
    }

    void ILedgerEffects.Cancel(WorkerId worker, LeaseId task) =>
        Workers[(int)worker.Value].Held.RemoveAll(held => held.Lease == task);

    private (Replay, Ledger, Intake) Open(bool retry)
    {
        var replay = new Replay(Sweep, Journal, retry ? Replay.All : default);
        replay.CatchUp();
        var ledger = new Ledger(replay.Book, this, new LeaseId(++_starts * 1_000_000L), _seat);
        return (replay, ledger, new Intake(replay, ledger, _ => Assert.Fail("Every block here is whole.")));
    }

    private void Step(Action step)
    {
        step();
        while (!Intake.IsEmpty)
        {
            Journal.Store(Intake.TakeCommit());
        }

        CheckInvariants();
    }

    /// <summary>
    /// Every unit is settled, in exactly one task, or free; every task is leased or waiting; and both ends agree on
    /// each lease.
    /// </summary>
    private void CheckInvariants()
    {
        Backlog backlog = Ledger.Backlog;
        foreach (OpenTask task in backlog.Tasks)
        {
            int timesWaiting = backlog.Returned.Count(returned => returned == task);
            Assert.Equal(task.Leases.Count == 0 ? 1 : 0, timesWaiting);
            Assert.True(task.Leases.TrueForAll(lease => lease.Worker.Leases.Count(held => held.Task == task) == 1));
        }

        Ranges taken = Ranges.Of(backlog.Tasks.SelectMany(task => task.Units.Stretches));
        Assert.Equal(backlog.Tasks.Sum(task => task.Units.Count), taken.Count);
        foreach (Stretch units in taken.Stretches)
        {
            Assert.True(units.End <= Book.UnitLimit);
            Assert.True(backlog.IsTaken(units.First) && backlog.IsTaken(units.End - 1));
            Assert.False(backlog.IsTaken(units.End));
        }

        long accountedFor = Book.SettledCount + Book.Unsettled(taken).Count;
        bool someAreFree = accountedFor < Book.UnitCount;
        Assert.True(backlog.HasFree == someAreFree, "A unit is neither settled, in a task, nor free.");
        Assert.True(backlog.Returned.All(backlog.Tasks.Contains));
        foreach (WorkerState worker in Ledger.Workers)
        {
            Assert.True(worker.CanWork || worker.Leases.Count == 0);
            Assert.True(worker.Leases.Sum(lease => lease.Task.Memory) <= worker.Info.Memory);
            Assert.True(worker.Leases.TrueForAll(lease => lease.Task.Leases.Contains(lease)));
            Assert.True(worker.Leases.TrueForAll(lease => backlog.Tasks.Contains(lease.Task)));
        }

        Assert.InRange(Book.Tally.RowsDone, 0, Sweep.Points.RowCount);
        Assert.True(!Book.IsComplete || Book.Tally.RowsDone == Sweep.Points.RowCount);
        Assert.True(Book.IsComplete == (Book.UnitsDone == Book.UnitCount));
    }

    /// <summary>A block on its way to the coordinator.</summary>
    internal sealed record Sent(Report Report, Block Block);

    internal sealed class Worker(WorkerInfo info, double secondsPerUnit)
    {
        public WorkerInfo Info { get; } = info;

        public double SecondsPerUnit { get; } = secondsPerUnit;

        public List<Assignment> Held { get; } = [];

        public long Pulses { get; set; }
    }

    /// <summary>The toy solvers give a pulse first, so a pulse that throws is a solver that does.</summary>
    private sealed class Host(int most, bool save, Predicate<int> failsAt) : ITaskHost
    {
        private int _place;

        public List<Block> Saved { get; } = [];

        public bool ShouldSave => save;

        public bool IsStopped => save;

        public bool ShouldEnd => _place + 1 >= most;

        public void Begin(int place)
        {
            if (place >= most)
            {
                throw new OperationCanceledException();
            }

            _place = place;
        }

        public void Save(Block block) => Saved.Add(block);

        public void Pulse()
        {
            if (failsAt(_place))
            {
                throw new ArithmeticException("broken");
            }
        }
    }
}
