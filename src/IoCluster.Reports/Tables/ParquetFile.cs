using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using Parquet;
using Parquet.Schema;

namespace IoCluster.Reports.Tables;

/// <summary>
/// Writes a table as Parquet, a row group at a time. Infinity is kept, and a value that does not apply is null.
/// </summary>
internal static class ParquetFile
{
    /// <summary>About 15 MB in memory for a table of results.</summary>
    public const int RowsPerGroup = 1 << 16;

    public static async Task WriteAsync(Table table, Stream stream)
    {
        Buffer[] columns = [.. table.Fields.Select(BufferFor)];
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Snappy,
            CompressionLevel = CompressionLevel.Fastest,
        };
        var schema = new ParquetSchema(columns.Select(column => column.Field));
        ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream, options);

        // pandas hands over what stands under the second key as DataFrame.attrs.
        string about = JsonSerializer.Serialize(Origin.Of(table.Source), TableJson.Default.Origin);
        writer.CustomMetadata = new Dictionary<string, string> { ["iocluster"] = about, ["PANDAS_ATTRS"] = about };

        int rows = 0;
        foreach (Cell[] line in table.Lines)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                columns[i].Add(line[i]);
            }

            rows++;
            if (rows == RowsPerGroup)
            {
                await WriteGroupAsync(writer, columns);
                rows = 0;
            }
        }

        if (rows > 0)
        {
            await WriteGroupAsync(writer, columns);
        }

        // This writes the footer. After an error it is left out, so that part of a table never passes for the whole.
        await writer.DisposeAsync();
    }

    private static async Task WriteGroupAsync(ParquetWriter writer, Buffer[] columns)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach (Buffer column in columns)
        {
            await column.FlushAsync(group);
        }
    }

    private static Buffer BufferFor(Field field) => field.Kind switch
    {
        FieldKind.Text => new Texts(new DataField<string>(field.Name)),
        FieldKind.Time => new Values<DateTime>(Timestamps(field.Name), TimeOf),
        FieldKind.Whole => new Values<long>(new DataField<long?>(field.Name), WholeOf),
        _ => new Values<double>(new DataField<double?>(field.Name), RealOf),
    };

    private static DateTime? TimeOf(Cell cell) =>
        cell.Text is null ? null : DateTimeOffset.Parse(cell.Text, CultureInfo.InvariantCulture).UtcDateTime;

    private static long? WholeOf(Cell cell) => double.IsNaN(cell.Number) ? null : checked((long)cell.Number);

    /// <summary>Adding 0 turns −0 into 0, as in every other file.</summary>
    private static double? RealOf(Cell cell) => double.IsNaN(cell.Number) ? null : cell.Number + 0.0;

    private static DateTimeDataField Timestamps(string name) =>
        new(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis, isNullable: true);

    /// <summary>One column of the row group that is being gathered.</summary>
    private abstract class Buffer(DataField column)
    {
        public DataField Field => column;

        public abstract void Add(Cell cell);

        public abstract Task FlushAsync(ParquetRowGroupWriter group);
    }

    private sealed class Values<T>(DataField column, Func<Cell, T?> convert) : Buffer(column)
        where T : struct
    {
        private readonly T?[] _values = new T?[RowsPerGroup];
        private int _count;

        public override void Add(Cell cell) => _values[_count++] = convert(cell);

        public override async Task FlushAsync(ParquetRowGroupWriter group)
        {
            await group.WriteAsync(Field, new ReadOnlyMemory<T?>(_values, 0, _count));
            _count = 0;
        }
    }

    private sealed class Texts(DataField column) : Buffer(column)
    {
        private readonly List<string?> _texts = [];

        public override void Add(Cell cell) => _texts.Add(cell.Text is "" ? null : cell.Text);

        public override async Task FlushAsync(ParquetRowGroupWriter group)
        {
            await group.WriteAsync(Field, _texts);
            _texts.Clear();
        }
    }
}
