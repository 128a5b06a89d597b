using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// A Parquet file as a table of cells. A number becomes the shortest digits that read back exactly, so 0.7 in single
/// precision is 0.7, as it would be in a CSV file.
/// </summary>
internal sealed class ParquetTable : IPointsTable
{
    private readonly string _name;
    private readonly ParquetReader _reader;
    private readonly IReadOnlyList<Field> _fields;

    public ParquetTable(Stream stream, string name)
    {
        _name = name;
        _reader = Attempt(() => ParquetReader.CreateAsync(Seekable(stream)).GetAwaiter().GetResult());
        _fields = Attempt(() => _reader.Schema.Fields);
        Columns = [.. _fields.Select(field => field.Name)];
        ExpectedRows = Attempt(() => _reader.RowGroups.Sum(group => Math.Abs(group.RowCount)));
    }

    /// <summary>What such a file begins with.</summary>
    public static ReadOnlySpan<byte> Signature => "PAR1"u8;

    public IReadOnlyList<string> Columns { get; }

    public string HeaderPlace => _name;

    public long ExpectedRows { get; }

    public string NameOf(int row) => $"row {row}";

    public IEnumerable<CellRow> Rows(IReadOnlyCollection<int> columns)
    {
        int number = 0;
        foreach (ParquetRowGroupReader group in _reader.RowGroups.Where(group => group.RowCount > 0))
        {
            Func<int, string> CellsOf(Field field, int column) =>
                columns.Contains(column) ? Attempt(() => Read(group, field)) : _ => "";
            Func<int, string>[] cellOf = [.. _fields.Select(CellsOf)];
            for (int row = 0; row < group.RowCount; row++)
            {
                number++;
                yield return new CellRow(number, Array.ConvertAll(cellOf, cell => cell(row)));
            }
        }
    }

    /// <summary>
    /// The description of the columns stands at the end, so what comes from a pipe is gathered first.
    /// </summary>
    private static Stream Seekable(Stream stream)
    {
        if (stream.CanSeek)
        {
            return stream;
        }

        var copy = new MemoryStream();
        stream.CopyTo(copy);
        return copy;
    }

    /// <summary>Reads a column of one group of rows, and returns a function that gives a row's cell.</summary>
    private static Func<int, string> Read(ParquetRowGroupReader group, Field field)
    {
        if (field is not DataField { IsArray: false } column)
        {
            return _ => "a list";
        }

        if (column.ClrType == typeof(string) || column.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = new string?[group.RowCount];
            group.ReadAsync(column, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => texts[row]?.Trim() ?? "";
        }

        return Type.GetTypeCode(column.ClrType) switch
        {
            TypeCode.Double => Read<double>(group, column),
            TypeCode.Single => Read<float>(group, column),
            TypeCode.Decimal => Read<decimal>(group, column),
            TypeCode.Int64 => Read<long>(group, column),
            TypeCode.Int32 => Read<int>(group, column),
            TypeCode.Int16 => Read<short>(group, column),
            TypeCode.SByte => Read<sbyte>(group, column),
            TypeCode.UInt64 => Read<ulong>(group, column),
            TypeCode.UInt32 => Read<uint>(group, column),
            TypeCode.UInt16 => Read<ushort>(group, column),
            TypeCode.Byte => Read<byte>(group, column),
            TypeCode.Boolean => Read<bool>(group, column),
            TypeCode.DateTime => Read<DateTime>(group, column),
            _ => _ => $"a value of type {column.ClrType.Name}",
        };
    }

    private static Func<int, string> Read<T>(ParquetRowGroupReader group, DataField column)
        where T : struct, IConvertible
    {
        if (column.IsNullable)
        {
            var optional = new T?[group.RowCount];
            group.ReadAsync<T>(column, optional.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => optional[row]?.ToString(CultureInfo.InvariantCulture) ?? "";
        }

        var values = new T[group.RowCount];
        group.ReadAsync(column, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return row => values[row].ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>On a damaged file the library may throw an exception of any kind.</summary>
    private T Attempt<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
        {
            throw new InputException(
                $"{_name} cannot be read as Parquet ({error.Message}). Write it again, or save it as CSV");
        }
    }
}
