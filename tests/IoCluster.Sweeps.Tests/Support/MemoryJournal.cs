using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tests.Support;

/// <summary>A journal in a list, in the stored format.</summary>
internal sealed class MemoryJournal : IJournalReader
{
    public List<byte[]> Records { get; } = [];

    public IEnumerable<Part> Parts => ReadAfter().Select(item => item.Record).OfType<Block>().SelectMany(block => block.Parts);

    public RecordId Append(SolverSetup setup, IEnumerable<Part> parts)
    {
        Records.Add(
            RecordFormat.Encode(
                new Block(Identity.Of(setup), new Provenance("1.0.0+abc", "here", DateTimeOffset.UnixEpoch), [.. parts])));
        return new RecordId(Records.Count);
    }

    /// <summary>Computes and stores every point of a sweep that has one part to a point, in blocks of the given length.</summary>
    public MemoryJournal Fill(Sweep sweep, int blockLength = int.MaxValue, Random? shuffle = null)
    {
        Solver solver = sweep.Setup.CreateSolver();
        var run = new PlainRun(default);
        Part[] parts =
        [
            .. Enumerable.Range(0, (int)sweep.Points.Count)
                .Select(i => solver.ComputeOrFail(new(sweep.Points.PointAt(i), 0, 1), run)),
        ];
        shuffle?.Shuffle(parts);
        parts.Chunk(Math.Min(blockLength, parts.Length)).ToList().ForEach(block => Append(sweep.Setup, block));
        return this;
    }

    public IEnumerable<(RecordId Id, JournalRecord Record)> ReadAfter(RecordId after = default) =>
        Enumerable.Range(1, Records.Count).Skip((int)after.Value)
            .Select(number => (new RecordId(number), Read(new RecordId(number))));

    public JournalRecord Read(RecordId id) => RecordFormat.Decode(Records[(int)id.Value - 1]);
}
