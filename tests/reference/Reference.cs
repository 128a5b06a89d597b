using System.Globalization;

namespace IoCluster.Tests;

/// <summary>Reads the tables of right answers in this folder.</summary>
internal static class Reference
{
    /// <summary>The rows of a table, by column name. An empty or textual cell is NaN.</summary>
    public static IReadOnlyList<IReadOnlyDictionary<string, double>> Rows(string file)
    {
        string[] lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "reference", file));
        string[] names = lines[0].Split(',');
        return [.. lines.Skip(1).Select(line => names.Zip(line.Split(',').Select(Number)).ToDictionary())];
    }

    private static double Number(string cell)
    {
        if (cell == "inf")
        {
            return double.PositiveInfinity;
        }

        return double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }
}
