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

    /// <summary>The place of an entry's text among the names that it may have.</summary>
    public static int Choose(this Entry entry, string[] names)
    {
        int place = Array.IndexOf(names, entry.Text);
        if (place < 0)
        {
            throw entry.Refuse($"{Numbers.Quote(entry.Text)} is not one of {string.Join(", ", names)}");
        }

        return place;
    }
}
