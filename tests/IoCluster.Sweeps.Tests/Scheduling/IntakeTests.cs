using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>Blocks that share a commit.</summary>
public sealed class IntakeTests : ILedgerEffects
{
    private static readonly Sweep Grid = Toys.Sweep(("T", "1"), ("gamma", "0..9999:1"));

    private readonly MemoryJournal _journal = new();
    private readonly List<string> _events = [];
    private readonly Replay _replay;
    private readonly Intake _intake;

    public IntakeTests()
    {
        _replay = new Replay(Grid, _journal);
        var ledger = new Ledger(_replay.Book, this, new LeaseId(1000));
        ledger.Join(new WorkerInfo(new WorkerId(1), "lab7", 1, 1));
        _intake = new Intake(_replay, ledger, _ => _events.Add("not whole"));
        _journal.Store(_intake.TakeCommit());
    }

    [Fact]
    public void Nothing_is_counted_or_acknowledged_before_it_is_stored()
    {
        Send(task: 1, new Stretch(0, 2));
        Send(task: 2, new Stretch(2, 4));
        _intake.After(() => _events.Add("goodbye"));
        Commit commit = _intake.TakeCommit();
        Assert.Equal((2, 0, 0), (commit.Records.Count, _replay.Book.Tally.RowsDone, _events.Count));

        _journal.Store(commit);
        Assert.Empty(Commit());
        Assert.Equal(["task 1", "task 2", "goodbye"], _events);
        Assert.Equal(4, _replay.Book.Tally.RowsDone);
    }

    [Fact]
    public void A_repeat_waits_for_the_next_commit_and_only_what_is_new_in_it_is_accepted()
    {
        Send(task: 1, new Stretch(0, 3));
        Send(task: 2, new Stretch(0, 3));
        Send(task: 3, new Stretch(2, 4));

        Assert.Equal([0, 1, 2], Commit());
        Assert.Equal(["task 1"], _events);
        Assert.Empty(Commit());
        Assert.Equal([3], Commit());
        Assert.Equal(["task 1", "task 2", "task 3"], _events);
        Assert.True(_intake.IsEmpty);
    }

    [Fact]
    public void A_damaged_block_is_reported_and_holds_up_no_other()
    {
        Send(task: 1, new byte[] { 1, 2, 3 });
        Send(task: 2, Stretch.Of(5));

        Assert.Equal([5], Commit());
        Assert.Equal(["not whole", "task 1", "task 2"], _events);
    }

    [Fact]
    public void A_block_is_stored_as_it_came_with_no_memory_taken_for_each_point()
    {
        Send(task: 1, new Stretch(0, 10));
        Commit();
        ReadOnlyMemory<byte> bytes = BytesOf(new Stretch(10, 10_000));

        long before = GC.GetAllocatedBytesForCurrentThread();
        _intake.Add(new Report(new WorkerId(1), new LeaseId(2), 1, Ends: true), bytes, () => { });
        _journal.Store(_intake.TakeCommit());
        long besidesTheRecord = GC.GetAllocatedBytesForCurrentThread() - before - bytes.Length;

        Assert.True(_journal.Records[^1].AsSpan().EndsWith(bytes.Span));
        Assert.InRange(besidesTheRecord, 0, 4 * 9990);
        Assert.True(_replay.Book.IsComplete);
    }

    void ILedgerEffects.Assign(WorkerId worker, Assignment assignment)
    {
    }

    void ILedgerEffects.Cancel(WorkerId worker, LeaseId task)
    {
    }

    private static ReadOnlyMemory<byte> BytesOf(Stretch points) =>
        new RowWork(Ranges.Of(points)).Compute(Bench.For(Grid, "lab7"), new PlainHost()).Bytes;

    private void Send(long task, Stretch points) => Send(task, BytesOf(points));

    private void Send(long task, ReadOnlyMemory<byte> bytes)
    {
        var report = new Report(new WorkerId(1), new LeaseId(task), Seconds: 1, Ends: true);
        _intake.Add(report, bytes, acknowledge: () => _events.Add($"task {task}"));
    }

    /// <summary>Concludes the next commit, and returns the values of γ that it stored.</summary>
    private double[] Commit()
    {
        int before = _journal.Units.Count();
        Commit commit = _intake.TakeCommit();
        _journal.Store(commit);
        IEnumerable<JournalRecord> records = commit.Records.Select(bytes => RecordFormat.Decode(bytes));
        Assert.True(records.All(record => record is StoredBlock { Provenance: { Worker: "lab7", Time.Year: > 2000 } }));
        return [.. _journal.Units.Skip(before).Select(unit => unit.Point[2])];
    }
}
