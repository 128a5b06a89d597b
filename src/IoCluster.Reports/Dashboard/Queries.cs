using System.Text.Json;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>A query string is read like options: whatever is not understood is refused.</summary>
internal static class Queries
{
    public static void RefuseOthersThan(this Request query, string[] keys)
    {
        if (query.Entries.FirstOrDefault(entry => !keys.Contains(entry.Key)) is { } stray)
        {
            throw stray.Refuse($"this is not one of {string.Join(", ", keys)}");
        }
    }

    /// <summary>A number, or one of the words that answers have for a coordinate that is not finite.</summary>
    public static double? Coordinate(this Request query, string key) => query[key]?.Read(text => text switch
    {
        Axis.NoneWord => Axis.None,
        "inf" => double.PositiveInfinity,
        _ => Numbers.Parse(text),
    });

    public static void WriteCoordinates(this Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        json.WriteArray(name, values, json.WriteCoordinate);

    /// <summary>JSON has no number for "none" and "inf", so they are the words that a query takes.</summary>
    public static void WriteCoordinate(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value + 0.0);
        }
        else
        {
            json.WriteStringValue(double.IsNaN(value) ? null : Axis.Format(value));
        }
    }

    public static int Choose(this Entry entry, string[] names) => Array.IndexOf(names, entry.Text) is >= 0 and var place
        ? place
        : throw entry.Refuse($"{Numbers.Quote(entry.Text)} is not one of {string.Join(", ", names)}");
}
