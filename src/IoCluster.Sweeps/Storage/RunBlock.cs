using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>Why a worker sends a run. The numbers are part of the stored format.</summary>
internal enum RunRole
{
    /// <summary>It has met its goal, or cannot. Only these go into the journal.</summary>
    Result = 0,

    /// <summary>It is on its way, and is to be saved.</summary>
    Checkpoint = 1,

    /// <summary>It is the start that the point's run with this index begins from, whole or on its way.</summary>
    Start = 2,
}

/// <summary>A run, with the number of its point.</summary>
internal sealed record RunEntry(long Point, Run Run, RunRole Role = RunRole.Result);

/// <summary>Runs, each of which is a segment of its own.</summary>
internal sealed class RunBlock(BlockHead head, IReadOnlyList<RunEntry> entries, ReadOnlyMemory<byte> bytes = default)
    : Block(head, [.. entries.Select(SegmentOf)], bytes)
{
    public IReadOnlyList<RunEntry> Entries => entries;

    public override bool HoldsWholePoints => false;

    public override IReadOnlyList<Row> Results =>
        [.. Enumerable.Range(0, Count).Where(position => entries[position].Role == RunRole.Result).Select(RowAt)];

    public override Row RowAt(int position)
    {
        Run run = entries[position].Run;
        return new Row(run.Status, run.Values, run.Message);
    }

    /// <summary>The states are left out, since a journal never drops anything. They go to the snapshot store.</summary>
    public override StoredBlock Accept(Ranges positions, DateTimeOffset time)
    {
        IEnumerable<RunEntry> accepted = positions.Numbers().Select(position => entries[(int)position]);
        RunEntry[] stateless = [.. accepted.Select(entry => entry with { Run = entry.Run.WithoutState() })];
        return StoredBlock.Whole(new RunBlock(Head, stateless), time);
    }

    private static Segment SegmentOf(RunEntry entry, int position) =>
        new(position, Stretch.Of(entry.Point), entry.Run.Status, entry.Run.Message);
}
