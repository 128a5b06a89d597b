using System.Text;
using System.Text.Json;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Tables;

/// <summary>
/// Writes JSON whose keys depend on the solver or the table, so that there is no type to hand to a serializer. Infinity
/// and a value that does not apply are both <c>null</c>.
/// </summary>
internal static class Json
{
    public static string Text(Action<Utf8JsonWriter> write)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            write(writer);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The solver and its settings, as properties of the object that is being written.</summary>
    public static void WriteSolver(this Utf8JsonWriter writer, SolverSetup setup)
    {
        writer.WriteString("model", setup.Kind.Model);
        writer.WriteString("method", setup.Kind.Method);
        writer.WriteNumber("revision", setup.Kind.Revision);
        writer.WriteStartObject("settings");
        foreach ((string name, string value) in setup.Values)
        {
            writer.WriteString(name, Setting.Brief(value));
        }

        writer.WriteEndObject();
    }

    /// <summary>A table as an array of objects.</summary>
    public static void WriteTable(this Utf8JsonWriter writer, Table table)
    {
        writer.WriteStartArray();
        foreach (Cell[] line in table.Lines)
        {
            writer.WriteLine(table.Fields, line);
        }

        writer.WriteEndArray();
    }

    /// <summary>One line of a table as an object.</summary>
    public static void WriteLine(this Utf8JsonWriter writer, IReadOnlyList<Field> fields, Cell[] line)
    {
        writer.WriteStartObject();
        foreach ((Field field, Cell cell) in fields.Zip(line))
        {
            writer.WritePropertyName(field.Name);
            if (cell.Text is { Length: > 0 })
            {
                writer.WriteStringValue(cell.Text);
            }
            else
            {
                writer.WriteRawValue(double.IsFinite(cell.Number) ? cell.ToString() : "null");
            }
        }

        writer.WriteEndObject();
    }

    public static void WriteArray<T>(this Utf8JsonWriter writer, string name, IEnumerable<T> items, Action<T> write)
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        writer.WriteEndArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter writer, string name, IEnumerable<double> values) =>
        writer.WriteArray(name, values, value => WriteValue(writer, value));

    public static void WriteNumberOrNull(this Utf8JsonWriter writer, string name, double? value)
    {
        writer.WritePropertyName(name);
        WriteValue(writer, value ?? double.NaN);
    }

    private static void WriteValue(Utf8JsonWriter writer, double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumberValue(value + 0.0); // turns −0 into 0
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}
