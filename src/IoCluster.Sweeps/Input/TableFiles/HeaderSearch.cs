using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Finds the header among the first lines of a text. It is the line that names an axis and has a row of numbers next
/// below it. A comment counts only if it has exactly one name for each column.
/// </summary>
internal sealed class HeaderSearch(string name, IReadOnlyList<string> lines, IReadOnlyList<Axis> axes)
{
    /// <summary>Titles and comments may fill this many lines above the header.</summary>
    public const int LinesSearched = 1000;

    public PointsHeader Find()
    {
        // The readings of the last line that has cells, and of the comments since.
        List<PointsHeader> above = [];
        List<(PointsHeader Header, string[] Below)> unfit = [];
        foreach ((int index, string line) in lines.Index())
        {
            if (!DelimitedText.IsBlank(line))
            {
                PointsHeader[] fitting =
                [
                    .. above.Where(header => Fits(header, line)),
                    .. above.Where(header => FitsWithOneMoreCell(header, line)),
                ];
                if (fitting.Length > 0)
                {
                    return Choose([.. fitting.DistinctBy(header => header.Line)]);
                }

                unfit.AddRange(above.Select(header => (header, header.Cut(line))));
                above.Clear();
            }

            if (MentionsAxis(line))
            {
                above.AddRange(PointsHeader.Readings(index + 1, line, axes).Where(h => h.Names.Any(MentionsAxis)));
            }
        }

        unfit.AddRange(above.Select(header => (header, header.Names)));
        return Likeliest(unfit) ?? throw NoHeader();
    }

    private static bool Fits(PointsHeader header, string line)
    {
        string[] cells = header.Cut(line);
        bool isShort = cells.Length < header.Width && header.AllowsShortRows && !header.IsComment;
        return (header.IsAsWideAs(cells) || isShort) && header.AxisValues(cells).Any(value => value is not null);
    }

    /// <summary>That cell may be the name of the row. <see cref="RowNames"/> decides.</summary>
    private static bool FitsWithOneMoreCell(PointsHeader header, string line)
    {
        string[] cells = header.Cut(line, moreCells: 1);
        return !header.IsComment
            && cells.Length == header.Width + 1
            && header.AxisValues(cells, shift: 1).Any(value => value is not null);
    }

    /// <summary>A title may be as wide as the table and mention T, but the header names more axes.</summary>
    private PointsHeader Choose(PointsHeader[] fitting)
    {
        int most = fitting.Max(header => header.AxisCount);
        PointsHeader[] best = [.. fitting.Where(header => header.AxisCount == most)];
        if (Array.Find(best, other => !other.HasAxesOf(best[0])) is { } rival)
        {
            throw new InputException(
                $"{name}: both line {best[0].Line} and line {rival.Line} could name the columns. Delete one of them");
        }

        return Array.Find(best, header => !header.IsComment) ?? best[^1];
    }

    /// <summary>
    /// The line that was probably meant, so that the refusal can name the column or the cell at fault.
    /// </summary>
    private PointsHeader? Likeliest(List<(PointsHeader Header, string[] Below)> unfit) => (
        from one in unfit
        let isAsWide = one.Header.IsAsWideAs(one.Below)
        where !one.Header.IsComment || (isAsWide && one.Header.AxisCount > 0)
        orderby one.Header.Names.Count(MentionsAxis) descending, isAsWide descending
        select one.Header).FirstOrDefault();

    private bool MentionsAxis(string text) =>
        axes.SelectMany(axis => axis.Names).Any(axisName => Spelling.Resembles(text, axisName));

    private InputException NoHeader()
    {
        if (lines.All(string.IsNullOrWhiteSpace))
        {
            return new InputException($"{name} is empty");
        }

        string example = string.Join(',', axes.Where(axis => !axis.IsOptional).Select(axis => axis.Name));
        int mention = lines.ToList().FindLastIndex(MentionsAxis);
        string found = mention >= 0
            ? $"Line {mention + 1}, {Numbers.Quote(lines[mention].Trim())}, is not just one name for each column"
            : $"It begins with {Numbers.Quote(lines.First(line => !string.IsNullOrWhiteSpace(line)).Trim())}";
        return new InputException($"{name} has no header line that names the columns, such as {example}. {found}");
    }
}
