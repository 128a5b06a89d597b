using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace IoCluster.Cli.Tests.Harness;

/// <summary>Reads our CSV with a parser that is not ours.</summary>
internal static class CsvText
{
    /// <summary>The rows by column name. Every row must be whole.</summary>
    public static IReadOnlyList<IReadOnlyDictionary<string, string>> Rows(string text)
    {
        Assert.EndsWith("\n", text);
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","], TrimWhiteSpace = false };
        string[] names = parser.ReadFields() ?? [];
        List<IReadOnlyDictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(names.Length, cells.Length);
            rows.Add(names.Zip(cells).ToDictionary());
        }

        return rows;
    }

    /// <summary>A cell as a number. An empty one is NaN.</summary>
    public static double Number(this IReadOnlyDictionary<string, string> row, string column) => row[column] switch
    {
        "" => double.NaN,
        "inf" => double.PositiveInfinity,
        var text => double.Parse(text, CultureInfo.InvariantCulture),
    };
}
