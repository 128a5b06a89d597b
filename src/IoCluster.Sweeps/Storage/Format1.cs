using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using MessagePack;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// Turns a record of format 1 into one of today's as it is read, so that nothing else knows that format. Its blocks
/// were arrays of results, each with its coordinates. They become blocks with a list of points of their own, and a run
/// keeps its state in its block.
/// </summary>
internal static class Format1
{
    private const int StartedTag = 1;
    private const int BlockTag = 2;
    private const int FieldsOfAResult = 7;

    /// <summary>Reads what follows the checksum and the version.</summary>
    public static JournalRecord Read(ref MessagePackReader reader) => reader.ReadInt32() switch
    {
        StartedTag => new SweepStarted(reader.ReadText(), reader.ReadProvenance()),
        BlockTag => ReadBlock(ref reader),
        _ => throw new InvalidDataException("its kind is unknown"),
    };

    private static StoredBlock ReadBlock(ref MessagePackReader reader)
    {
        string model = reader.ReadText();
        string method = reader.ReadText();
        int revision = reader.ReadInt32();
        IReadOnlyDictionary<string, string> settings = reader.ReadSettings();
        string[] axes = reader.ReadTexts();
        var identity = new Identity(model, method, revision, settings, Columns: reader.ReadTexts());
        Provenance provenance = reader.ReadProvenance();
        Result[] results = reader.ReadList(ReadResult);
        if (results.Any(result => result.Point.Length != axes.Length))
        {
            throw new InvalidDataException("a point does not fit its axes");
        }

        double[] coordinates = [.. results.SelectMany(result => result.Point)];
        var points = new TypedPoints(axes, [], coordinates);
        var head = new BlockHead(identity, points.Hash, provenance.Version, provenance.Worker) { OwnPoints = points };
        Block block = identity.Columns.Count > 0 ? AsRows(head, results) : AsRuns(head, results);
        return StoredBlock.Whole(block, provenance.Time);
    }

    private static RunBlock AsRuns(BlockHead head, Result[] results) =>
        new(head, [.. results.Select((result, number) => new RunEntry(number, result.Run))]);

    private static RowBlock AsRows(BlockHead head, Result[] results)
    {
        var rows = new RowBlockBuilder(head, results.Length);
        double[] noValues = [.. head.Identity.Columns.Select(_ => double.NaN)];
        foreach ((_, Run run) in results)
        {
            double[] values = run.Status == Status.Failed ? noValues : run.Values;
            if (values.Length != noValues.Length)
            {
                throw new InvalidDataException("a row does not fit its columns");
            }

            rows.Add(rows.Count, new Row(run.Status, values, run.Message));
        }

        return rows.Build();
    }

    private static Result ReadResult(ref MessagePackReader reader)
    {
        if (reader.ReadArrayHeader() != FieldsOfAResult)
        {
            throw new InvalidDataException("a row or run has the wrong number of fields");
        }

        double[] point = ReadNumbers(ref reader);
        int index = checked((int)reader.ReadCount());
        var run = new Run(index, reader.ReadInt64(), reader.ReadStatus(), ReadNumbers(ref reader), reader.ReadText())
        {
            State = reader.ReadBinary(),
        };
        return new Result(point, run);
    }

    private static double[] ReadNumbers(ref MessagePackReader reader) => reader.ReadList((ref r) => r.ReadDouble());

    /// <summary>Format 1 stored a row in the same shape as a run.</summary>
    private readonly record struct Result(double[] Point, Run Run);
}
