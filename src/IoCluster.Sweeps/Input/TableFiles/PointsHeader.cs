using System.Text.RegularExpressions;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>A line of a table of text, read as the names of its columns.</summary>
/// <param name="Line">Its number, from 1.</param>
/// <param name="Separator">What separates the cells of the rows below it.</param>
/// <param name="Names">Its cells.</param>
/// <param name="Axes">For each of them, the name of an axis that it spells, or null.</param>
internal sealed partial record PointsHeader(int Line, string Separator, string[] Names, string?[] Axes)
{
    public bool IsComment { get; private init; }

    /// <summary>True for the words of a comment, as opposed to cells with a separator between them.</summary>
    public bool MayBeRemark { get; private init; }

    public int Width => Names.Length;

    public int AxisCount => Axes.OfType<string>().Distinct().Count();

    public IEnumerable<int> AxisColumns => Enumerable.Range(0, Width).Where(column => Axes[column] is not null);

    /// <summary>
    /// Where blanks line the columns up, a missing cell cannot be seen, so a short row may have shifted. Tabs are taken
    /// to do the same if the header has several in a row between its names.
    /// </summary>
    public bool AllowsShortRows => Separator switch
    {
        DelimitedText.Blanks => false,
        "\t" => !Names.AsSpan().Trim("").Contains(""),
        _ => true,
    };

    /// <summary>The ways to read a line as nothing but names, the likeliest first.</summary>
    public static IEnumerable<PointsHeader> Readings(int line, string text, IReadOnlyList<Axis> axes)
    {
        bool isComment = DelimitedText.IsComment(text);
        string withoutMark = isComment ? DelimitedText.Uncommented(text) : text;
        string content = TrailingRemark().Replace(withoutMark, "");
        string[] axisNames = [.. axes.SelectMany(axis => axis.Names)];
        foreach (string separator in DelimitedText.Separators)
        {
            string[] names = [.. DelimitedText.Split(content, separator).Select(WithoutMarkup)];
            bool isWords = separator == DelimitedText.Blanks;
            bool isSentence = (isComment || isWords) && names.Any(name => WordOfSentence().IsMatch(name));
            bool statesValue = isComment && names.Any(HasValue);
            if (isSentence || statesValue)
            {
                continue;
            }

            string?[] named = [.. names.Select(name => Spelling.Match(name, axisNames))];
            var header = new PointsHeader(line, separator, names, named)
            {
                IsComment = isComment,
                MayBeRemark = isComment && isWords,
            };
            yield return header;
            if (!isComment)
            {
                continue;
            }

            // NumPy writes its header as it was typed, so the rows below a comment may have any other separator.
            foreach (string other in DelimitedText.Separators.Except([separator]))
            {
                yield return header with { Separator = other };
            }
        }
    }

    /// <summary>The cells of a line below it, which may have so many more than there are names.</summary>
    public string[] Cut(string line, int moreCells = 0) =>
        DelimitedText.WithoutRemark(DelimitedText.Split(line, Separator), Width + moreCells);

    /// <summary>Whether a row has one cell for each name. Empty cells at the end of either do not count.</summary>
    public bool IsAsWideAs(string[] cells) =>
        DelimitedText.Filled(cells) <= Width && cells.Length >= DelimitedText.Filled(Names);

    /// <summary>The numbers under the axes, if the row has so many cells before those that are named.</summary>
    public IEnumerable<double?> AxisValues(string[] cells, int shift = 0) =>
        AxisColumns.Select(column => CellNumbers.Glance(cells.ElementAtOrDefault(column + shift) ?? ""));

    /// <summary>Whether a line could be a row of the table, by its width and its numbers.</summary>
    public bool CouldHead(string line)
    {
        string[] cells = Cut(line);
        return IsAsWideAs(cells) && AxisValues(cells).All(value => value is not null);
    }

    /// <summary>Whether both have the same axes in the same columns.</summary>
    public bool HasAxesOf(PointsHeader other) =>
        Axes.AsSpan().TrimEnd((string?)null).SequenceEqual(other.Axes.AsSpan().TrimEnd((string?)null));

    private static string WithoutMarkup(string name) => Markup().Replace(name, "$2");

    private static bool HasValue(string name) => name.Contains('=') || CellNumbers.Glance(name) is not null;

    [GeneratedRegex(@" # +[\p{L}0-9].*")]
    private static partial Regex TrailingRemark();

    /// <summary>A name as a Markdown page sets it off: **T**, `T` or $\gamma$.</summary>
    [GeneratedRegex(@"\A(\*\*|`|\$)\\?(.+)\1\z")]
    private static partial Regex Markup();

    /// <summary>What shows that "name: T", "T [J]" or "T and gamma" is not one name for each column.</summary>
    [GeneratedRegex(
        @":\z|\A[\[(=]|\A(and|or|of|for|at|in|is|the|with|over|vs\.?|versus|against)\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex WordOfSentence();
}
