using System.Buffers;
using System.IO.Pipelines;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>A list of points, and the lines that tell its user how the file was understood.</summary>
internal sealed record ListRead(PointList Points, IReadOnlyList<string> Account);

/// <summary>Opens what <c>--points</c> names: text or Parquet, in a file or a pipe.</summary>
internal static class PointsFile
{
    public const string StandardInputPath = "/dev/stdin";

    public static bool IsStandardInput(Entry file) => file.Text is "-" or StandardInputPath;

    public static ListRead Read(Entry file, Request request, Catalog catalog, SolverSetup setup)
    {
        string name = NameOf(file);
        using Stream stream = Open(file);

        // The header is found by the axes that it names. A name such as "a" counts for that only beside --s. If s is a
        // column instead, the header is found by "s".
        bool MarksHeader(Axis axis) => axis.Needs is null || request[axis.Needs] is not null;
        IPointsTable table = TableIn(stream, name, [.. setup.Kind.Axes.Where(MarksHeader)]);
        var reader = new PointsReader(table, name, request, catalog, setup);
        PointList points = reader.Read();

        // The copy that a sweep's folder keeps needs no account, since its original had one.
        bool isOwnCopy = Path.GetFileName(name) == points.FileName;
        return new ListRead(points, isOwnCopy ? [] : [.. reader.Account(points)]);
    }

    /// <summary>What messages call the file.</summary>
    public static string NameOf(Entry file) => IsStandardInput(file) ? "standard input" : file.AsPath;

    public static Stream Open(Entry file) =>
        IsStandardInput(file) ? Console.OpenStandardInput() : TextFile.Open(file.AsPath);

    /// <summary>The table in a stream, whose header names some of these axes.</summary>
    public static IPointsTable TableIn(Stream stream, string name, IReadOnlyList<Axis> axes)
    {
        // A pipe cannot be wound back, but this reader can look at its first bytes and leave them there.
        var reader = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: 1 << 16, leaveOpen: true));
        ReadResult start = reader.ReadAtLeastAsync(ParquetTable.Signature.Length).AsTask().GetAwaiter().GetResult();
        bool isParquet = new SequenceReader<byte>(start.Buffer).IsNext(ParquetTable.Signature);
        reader.AdvanceTo(start.Buffer.Start);
        if (stream.CanSeek)
        {
            stream.Position = 0;
        }

        Stream whole = stream.CanSeek ? stream : reader.AsStream();
        return isParquet ? new ParquetTable(whole, name) : new TextTable(whole, name, axes);
    }
}
