using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Tables;

/// <summary>
/// What <c>--where</c> says of one column: the values, as they were typed, of which a row must have one.
/// </summary>
internal sealed record Condition(string Column, IReadOnlyList<string> Values)
{
    /// <summary>
    /// Reads a text such as <c>p=3,p=4,gamma=1..10</c>. <c>p=3,4</c> means the same as <c>p=3,p=4</c>.
    /// </summary>
    /// <param name="text">The text.</param>
    /// <param name="columns">The columns that it may name.</param>
    /// <param name="what">What those are, for a refusal.</param>
    public static Condition[] Parse(string text, IReadOnlyList<string> columns, string what)
    {
        List<(string Column, string Value)> pairs = [];
        foreach (string piece in text.Split(',', StringSplitOptions.TrimEntries))
        {
            string[] sides = piece.Split('=', StringSplitOptions.TrimEntries);
            bool isFurtherValue = sides.Length == 1 && pairs.Count > 0;
            bool isWellFormed = (sides.Length == 2 || isFurtherValue) && !sides.Contains("");
            bool isComparison = piece.AsSpan().ContainsAny("<>!");
            if (!isWellFormed || isComparison)
            {
                throw new InputException(
                    $"{Numbers.Quote(piece)} should be an axis and its values, as in p=3,gamma=0,2.4 or gamma=1..10");
            }

            if (Sums.IsSum(sides[^1]))
            {
                throw new InputException($"{Numbers.Quote(piece)} has a sum: name each power, as in p=3,s=4");
            }

            string column = isFurtherValue ? pairs[^1].Column : Names.Pick(sides[0], columns, what);
            pairs.Add((column, sides[^1]));
        }

        var valuesByColumn = pairs.GroupBy(pair => pair.Column, pair => pair.Value);
        return [.. valuesByColumn.Select(values => new Condition(values.Key, [.. values]))];
    }

    /// <summary>The stretches of numbers that it asks for. A single value is a stretch whose ends are equal.</summary>
    /// <param name="axis">The column's axis, if it has one. It knows words such as none and inf.</param>
    public (double From, double To)[] Spans(Axis? axis)
    {
        IEnumerable<(double, double)> Read(string text)
        {
            string[] sides = Numbers.Plain(text).Split("..");
            bool isRangeWithoutStep = sides.Length == 2 && !text.Contains(':');
            if (isRangeWithoutStep)
            {
                double[] ends = [Numbers.Parse(sides[0]), Numbers.Parse(sides[1])];
                return [(ends.Min(), ends.Max())];
            }

            return AxisText.Parse(text, valueOfWord: word => axis?.ValueOfWord(word)).Select(value => (value, value));
        }

        return [.. Values.SelectMany(Read)];
    }
}
