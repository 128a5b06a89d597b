using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Storage;

/// <summary>A record's place in its journal: Akka's sequence number, from 1.</summary>
internal readonly record struct RecordId(long Value);

/// <summary>What a journal or its snapshot store holds.</summary>
internal abstract record JournalRecord;

/// <summary>A coordinator took the journal, to run the sweep with this sweep file.</summary>
internal sealed record SweepStarted(string SweepFile, Provenance Provenance) : JournalRecord
{
    public static SweepStarted Now(Sweep sweep) =>
        new(sweep.FileText, new Provenance(ProgramVersion.Text, Environment.MachineName, DateTimeOffset.UtcNow));
}

/// <summary>A block in the coordinator's envelope.</summary>
/// <param name="Block">Rows are kept as they came. Of runs only the new ones are kept, without their states.</param>
/// <param name="Time">When it came. The clocks of lab machines disagree, so only the coordinator's counts.</param>
/// <param name="Accepted">The positions in it that were new. The others are as if they were not there.</param>
internal sealed record StoredBlock(Block Block, DateTimeOffset Time, Ranges Accepted) : JournalRecord
{
    public Provenance Provenance => new(Block.Head.Version, Block.Head.Worker, Time);

    /// <summary>The segments of the block, as far as they were accepted.</summary>
    public IEnumerable<Segment> Segments
    {
        get
        {
            foreach (Segment segment in Block.Segments)
            {
                foreach (Stretch positions in Accepted.Within(segment.Positions))
                {
                    yield return segment.At(positions);
                }
            }
        }
    }

    public static StoredBlock Whole(Block block, DateTimeOffset time) =>
        new(block, time, Accepted: Ranges.Of(new Stretch(0, block.Count)));
}

/// <summary>Bytes that fail their checksum, or cannot be read.</summary>
internal sealed record DamagedRecord(string Reason) : JournalRecord;

/// <summary>Which program made a record, on which machine or worker, and when by the coordinator's clock.</summary>
internal sealed record Provenance(string Version, string Worker, DateTimeOffset Time);
