using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Tests.Support;

/// <summary>A journal in a list and a snapshot store in a dictionary, both in the stored format.</summary>
internal sealed class MemoryJournal : IJournalReader
{
    public List<byte[]> Records { get; } = [];

    public Dictionary<long, byte[]> States { get; } = [];

    /// <summary>How many records were asked for one by one.</summary>
    public int Reads { get; private set; }

    public IEnumerable<StoredUnit> Units => StoredUnit.In(this);

    public MemoryJournal Append(JournalRecord record)
    {
        if (record is SavedRun state)
        {
            States[SavedRun.KeyOf(state.Name)] = RecordFormat.Encode(state);
        }
        else
        {
            Records.Add(RecordFormat.Encode(record));
        }

        return this;
    }

    public MemoryJournal Append(SolverSetup setup, params IEnumerable<StoredUnit> units) =>
        Append(StoredUnit.BlockOf(setup, [.. units]));

    /// <summary>Stores a commit and concludes it, as the coordinator's actor does.</summary>
    public void Store(Commit commit)
    {
        commit.States.ToList().ForEach(state => Append(state));
        Records.AddRange(commit.Records);
        commit.Conclude(new RecordId(Records.Count));
    }

    /// <summary>Stores the points of a sweep of rows, and then all its rows in blocks of the given length.</summary>
    public MemoryJournal Fill(Sweep sweep, int blockLength = int.MaxValue, Random? shuffle = null)
    {
        foreach (int number in PointsPiece.NumbersOf(sweep.Points.Typed))
        {
            Append(PointsPiece.Of(sweep.Points.Typed, number));
        }

        Stretch[] points = [.. new Stretch(0, sweep.Points.Count).Numbers().Select(point => Stretch.Of(point))];
        shuffle?.Shuffle(points);
        Bench bench = Bench.For(sweep, "here");
        foreach (Stretch[] some in points.Chunk(Math.Min(blockLength, points.Length)))
        {
            Block block = new RowWork(Ranges.Of(some)).Compute(bench, new PlainHost());
            Append(StoredBlock.Whole(block, DateTimeOffset.UnixEpoch));
        }

        return this;
    }

    /// <summary>The rows that a sweep has here.</summary>
    public TableRow[] RowsOf(Sweep sweep, long mostBytes = long.MaxValue)
    {
        using var table = new SweepTable(sweep, this, mostBytes: mostBytes);
        return [.. table.Rows()];
    }

    public IEnumerable<(RecordId Id, JournalRecord Record)> ReadAfter(RecordId after = default) =>
        Enumerable.Range(1, Records.Count).Skip((int)after.Value)
            .Select(number => (new RecordId(number), RecordFormat.Decode(Records[number - 1])));

    public JournalRecord Read(RecordId id)
    {
        Reads++;
        return RecordFormat.Decode(Records[(int)id.Value - 1]);
    }

    public T WithStates<T>(Func<FindState, T> read) =>
        read(name => RecordFormat.Decode(States.GetValueOrDefault(SavedRun.KeyOf(name), [])) as SavedRun);

    public IEnumerable<SavedRun> ReadStates() =>
        States.Values.Select(bytes => RecordFormat.Decode(bytes)).OfType<SavedRun>();
}
