using System.Text.Json;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Serving;

/// <summary>
/// Writes a table column by column, which is how data frames hold it. A number has the digits that it has in a CSV
/// file. A value that does not apply is null and, since JSON has no infinity, that is the text "inf".
/// </summary>
internal static class JsonColumns
{
    public static void WriteColumns(this Utf8JsonWriter json, string name, Field[] fields, Cell[][] lines)
    {
        json.WriteStartArray(name);
        foreach ((int place, Field field) in fields.Index())
        {
            json.WriteStartObject();
            json.WriteString("name", field.Name);
            json.WriteString("type", TypeOf(field));
            json.WriteStartArray("values");
            foreach (Cell[] line in lines)
            {
                WriteCell(json, line[place]);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static string TypeOf(Field field) => field.Kind switch
    {
        FieldKind.Real => "real",
        FieldKind.Whole => "whole",
        _ => "text",
    };

    private static void WriteCell(Utf8JsonWriter json, Cell cell)
    {
        if (double.IsFinite(cell.Number))
        {
            Span<byte> digits = stackalloc byte[Numbers.MaxLength];
            json.WriteRawValue(digits[..Numbers.Format(cell.Number, digits)], skipInputValidation: true);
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
