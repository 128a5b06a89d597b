using System.Text.Json;
using System.Text.Json.Serialization;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Serving;

/// <summary>The cells at one place of a table's lines. There may be millions, so they are not copied.</summary>
[JsonConverter(typeof(Converter))]
internal sealed record ColumnCells(Cell[][] Lines, int Place)
{
    /// <summary>
    /// Writes the cells as an array. A number has the digits that it has in a CSV file. A value that does not apply is
    /// null. JSON has no infinity, so that is the text "inf".
    /// </summary>
    internal sealed class Converter : JsonConverter<ColumnCells>
    {
        public override ColumnCells Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            throw new NotSupportedException("Answers are only written.");

        public override void Write(Utf8JsonWriter json, ColumnCells column, JsonSerializerOptions options)
        {
            json.WriteStartArray();
            foreach (Cell[] line in column.Lines)
            {
                WriteCell(json, line[column.Place]);
            }

            json.WriteEndArray();
        }

        private static void WriteCell(Utf8JsonWriter json, Cell cell)
        {
            if (double.IsFinite(cell.Number))
            {
                Span<byte> digits = stackalloc byte[Numbers.MaxLength];
                int length = Numbers.Format(cell.Number, digits);
                json.WriteRawValue(digits[..length], skipInputValidation: true);
            }
            else if (cell.ToString() is { Length: > 0 } text)
            {
                json.WriteStringValue(text);
            }
            else
            {
                json.WriteNullValue();
            }
        }
    }
}
