using System.Text.Json;
using System.Text.Json.Serialization;
using IoCluster.Sweeps;

namespace IoCluster.Reports.Tables;

/// <summary>One line of a table, with each cell under the name of its column.</summary>
internal sealed class JsonLine : OrderedDictionary<string, Cell>
{
    public static JsonLine Of(IReadOnlyList<Field> fields, Cell[] cells)
    {
        JsonLine line = [];
        foreach ((Field field, Cell cell) in fields.Zip(cells))
        {
            line[field.Name] = cell;
        }

        return line;
    }
}

/// <summary>What a file says of where its table came from. A table of several sweeps has only the version.</summary>
internal sealed record Origin(
    string Version,
    string? Model = null,
    string? Method = null,
    int? Revision = null,
    IReadOnlyDictionary<string, string>? Settings = null,
    string? Sweep = null)
{
    public static Origin Of(Sweep? sweep)
    {
        if (sweep is null)
        {
            return new Origin(ProgramVersion.Text);
        }

        var kind = sweep.Setup.Kind;
        return new Origin(
            ProgramVersion.Text, kind.Model, kind.Method, kind.Revision, Json.SettingsOf(sweep.Setup), sweep.FileText);
    }
}

/// <summary>A converter for a type that is written and never read.</summary>
internal abstract class WriteOnlyConverter<T> : JsonConverter<T>
{
    public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException();
}

/// <summary>A number gets the same digits as in CSV. An empty text and a number that is not finite are null.</summary>
internal sealed class CellConverter : WriteOnlyConverter<Cell>
{
    public override void Write(Utf8JsonWriter writer, Cell value, JsonSerializerOptions options)
    {
        if (value.Text is { Length: > 0 })
        {
            writer.WriteStringValue(value.Text);
        }
        else
        {
            writer.WriteRawValue(double.IsFinite(value.Number) ? value.ToString() : "null");
        }
    }
}

/// <summary>The names of these types' properties become the keys that scripts read, so they must not change.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    WriteIndented = true,
    NewLine = "\n",
    Converters = [typeof(CellConverter)])]
[JsonSerializable(typeof(JsonLine[]))]
[JsonSerializable(typeof(Origin))]
internal sealed partial class TableJson : JsonSerializerContext;
