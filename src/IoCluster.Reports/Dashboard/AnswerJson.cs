using System.Text.Json;
using System.Text.Json.Serialization;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The dashboard's answers. The names of their properties become the keys that the page and scripts read, so they must
/// not change.
/// </summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(NumberConverter), typeof(CoordinateConverter), typeof(CellConverter)])]
[JsonSerializable(typeof(SweepAnswer))]
[JsonSerializable(typeof(MapAnswer))]
[JsonSerializable(typeof(PointAnswer))]
[JsonSerializable(typeof(ListAnswer))]
[JsonSerializable(typeof(ErrorAnswer))]
internal sealed partial class AnswerJson : JsonSerializerContext;

internal sealed record ErrorAnswer(string Error);

/// <summary>A value on an axis. Unlike a result, it has a word in JSON where it is not finite.</summary>
internal readonly record struct Coordinate(double Value)
{
    public static Coordinate[] Of(IEnumerable<double> values) => [.. values.Select(value => new Coordinate(value))];
}

/// <summary>JSON has no infinity and no NaN, so both are null.</summary>
internal sealed class NumberConverter : WriteOnlyConverter<double>
{
    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (double.IsFinite(value))
        {
            // Adding 0 turns −0 into 0.
            writer.WriteNumberValue(value + 0.0);
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}

/// <summary>JSON has no number for "none" and "inf", so they are written as the words that a query takes.</summary>
internal sealed class CoordinateConverter : WriteOnlyConverter<Coordinate>
{
    private static readonly NumberConverter Number = new();

    public override void Write(Utf8JsonWriter writer, Coordinate value, JsonSerializerOptions options)
    {
        if (double.IsInfinity(value.Value))
        {
            writer.WriteStringValue(Axis.Format(value.Value));
        }
        else
        {
            Number.Write(writer, value.Value, options);
        }
    }
}
