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
        new(sweep.FileText, new(ProgramVersion.Text, Environment.MachineName, DateTimeOffset.UtcNow));
}

/// <summary>A block in the coordinator's envelope.</summary>
/// <param name="Block">The block, as it came.</param>
/// <param name="Time">When it came. The clocks of lab machines disagree, so only the coordinator's counts.</param>
/// <param name="Accepted">The positions in it that were new. The others are as if they were not there.</param>
internal sealed record StoredBlock(Block Block, DateTimeOffset Time, Ranges Accepted) : JournalRecord
{
    public Provenance Provenance => new(Block.Head.Version, Block.Head.Worker, Time);

    /// <summary>The segments of the block, as far as they were accepted.</summary>
    public IEnumerable<Segment> Segments => Block.Segments.SelectMany(
        segment => Accepted.Within(segment.Positions), (segment, positions) => segment.At(positions));

    public static StoredBlock Whole(Block block, DateTimeOffset time) => new(block, time, Ranges.Of(new Stretch(0, block.Count)));
}

/// <summary>Bytes that fail their checksum, or cannot be read.</summary>
internal sealed record DamagedRecord(string Reason) : JournalRecord;

/// <summary>Which program made a record, on which machine or worker, and when by the coordinator's clock.</summary>
internal sealed record Provenance(string Version, string Worker, DateTimeOffset Time);

/// <summary>The journal cannot be read or written, and the run cannot go on. The message says why, and what to do.</summary>
internal sealed class JournalException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Finds the saved state with a name. One that is damaged counts as missing.</summary>
internal delegate SavedRun? FindState(string name);

/// <summary>Reads a journal and its saved states, with no actors, while a coordinator may be writing them.</summary>
internal interface IJournalReader
{
    /// <summary>The records after the given one, in order, a few at a time.</summary>
    IEnumerable<(RecordId Id, JournalRecord Record)> ReadAfter(RecordId after = default);

    JournalRecord Read(RecordId id);

    /// <summary>Looks any number of states up over one connection. The function may be called again, if that breaks.</summary>
    T WithStates<T>(Func<FindState, T> read);

    /// <summary>Every saved state that is whole, a few at a time.</summary>
    IEnumerable<SavedRun> ReadStates();
}
