using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>The line of a points file that names the columns, which also shows what separates the cells.</summary>
/// <param name="Line">Its number, from 1.</param>
/// <param name="Separator">A comma, a semicolon, a tab, a bar or a space.</param>
/// <param name="Names">Its cells.</param>
internal sealed partial record PointsHeader(int Line, string Separator, string[] Names)
{
    /// <summary>Titles and comments may fill this many lines above the header.</summary>
    public const int LinesSearched = 1000;

    /// <summary>A file of one column fits them all, and the semicolon then lets it have decimal commas.</summary>
    private static readonly string[] Separators = [";", ",", "\t", "|", " "];

    /// <summary>
    /// A title may mention T, and the header may itself be a comment. So the header is a line that names an axis and has numbers
    /// below it, in as many cells; of several above the same numbers, the one that names most.
    /// </summary>
    public static PointsHeader? Find(IReadOnlyList<string> lines, IReadOnlyList<string> axisNames) => (
        from index in Enumerable.Range(0, lines.Count)
        where lines[index].Any(c => char.IsLetter(c) && c is not ('e' or 'E'))
        from separator in Separators
        let names = DelimitedText.Split(lines[index], separator)
        let axes = Enumerable.Range(0, names.Length).Where(i => Spelling.Match(names[i], axisNames) is not null).ToArray()
        where axes.Length > 0
        let below = Enumerable.Range(index + 1, lines.Count - index - 1).FirstOrDefault(i => !DelimitedText.IsBlank(lines[i]))
        let cells = below > 0 ? DelimitedText.Split(lines[below], separator) : []
        let fits = cells.Length == names.Length && axes.Any(i => LooksNumeric(cells[i]))
        orderby fits descending, fits ? below : 0, axes.Length descending, DelimitedText.IsComment(lines[index]), index descending
        select new PointsHeader(index + 1, separator, names)).FirstOrDefault();

    /// <summary>The column with this name, or −1. Exact letter case wins, so that t and T can stand side by side.</summary>
    public int Column(string name)
    {
        int[] matches = [.. Enumerable.Range(0, Names.Length).Where(i => Spelling.Match(Names[i], [name]) is not null)];
        int[] exact = [.. matches.Where(i => Names[i] == name)];
        return (exact.Length > 0 ? exact : matches) switch
        {
            [] => -1,
            [var only] => only,
            _ => throw new InputException($"two columns are named {name}"),
        };
    }

    /// <summary>
    /// A column that would be ignored, although it looks like this axis. A default in its place would be a silent mistake.
    /// </summary>
    public string? LookAlike(string name) => Array.Find(Names, column => LooksLike(column, name));

    private static bool LooksLike(string column, string name)
    {
        // A single letter must stand apart, as in "P (spins)", or in "# p", which pandas keeps of NumPy's header.
        if (name.Length == 1)
        {
            return NoLetters().Split(column).Contains(name, StringComparer.OrdinalIgnoreCase);
        }

        return Spelling.IsNear(column, name)
            || column.Contains(name, StringComparison.OrdinalIgnoreCase)
            || (name == "gamma" && RemainsOfGamma().IsMatch(column));
    }

    private static bool LooksNumeric(string cell) => cell is [var first, ..] && (char.IsDigit(first) || ".,+-−".Contains(first));

    [GeneratedRegex("[^A-Za-z]+")]
    private static partial Regex NoLetters();

    /// <summary>Its letter, or what a code page leaves of it: ? on a Western Windows, and ã from a Greek one.</summary>
    [GeneratedRegex(@"[γΓ]|\A([gG]|[?\uFFFD\u0080-\u00FF]{1,2})\z")]
    private static partial Regex RemainsOfGamma();
}
