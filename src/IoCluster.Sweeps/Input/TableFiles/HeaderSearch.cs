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
        // The candidates are the readings of the last line that has cells, and of the comments below that line.
        List<PointsHeader> candidates = [];
        List<Misfit> misfits = [];
        foreach ((int index, string line) in lines.Index())
        {
            if (!DelimitedText.IsBlank(line))
            {
                PointsHeader[] fitting = ThoseThatFit(candidates, line);
                if (fitting.Length > 0)
                {
                    return Choose(fitting);
                }

                misfits.AddRange(candidates.Select(header => new Misfit(header, header.IsAsWideAs(header.Cut(line)))));
                candidates.Clear();
            }

            if (MentionsAxis(line))
            {
                IEnumerable<PointsHeader> readings = PointsHeader.Readings(index + 1, line, axes);
                candidates.AddRange(readings.Where(header => header.Names.Any(MentionsAxis)));
            }
        }

        // These have no row below them, so their width cannot be wrong.
        misfits.AddRange(candidates.Select(header => new Misfit(header, IsAsWide: true)));
        return Likeliest(misfits) ?? throw NoHeader();
    }

    /// <summary>For each line among the candidates, its likeliest reading that fits the row below.</summary>
    private static PointsHeader[] ThoseThatFit(List<PointsHeader> candidates, string row)
    {
        IEnumerable<PointsHeader> exactly = candidates.Where(header => Fits(header, row));
        IEnumerable<PointsHeader> withRowName = candidates.Where(header => FitsWithOneMoreCell(header, row));
        return [.. exactly.Concat(withRowName).DistinctBy(header => header.Line)];
    }

    private static bool Fits(PointsHeader header, string line)
    {
        string[] cells = header.Cut(line);
        bool isShortButAllowed = cells.Length < header.Width && header.AllowsShortRows && !header.IsComment;
        bool widthFits = header.IsAsWideAs(cells) || isShortButAllowed;
        return widthFits && header.AxisValues(cells).Any(value => value is not null);
    }

    /// <summary>That cell may be the name of the row. <see cref="RowNames"/> decides.</summary>
    private static bool FitsWithOneMoreCell(PointsHeader header, string line)
    {
        string[] cells = header.Cut(line, moreCells: 1);
        if (header.IsComment || cells.Length != header.Width + 1)
        {
            return false;
        }

        return header.AxisValues(cells, shift: 1).Any(value => value is not null);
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
    private PointsHeader? Likeliest(List<Misfit> misfits)
    {
        static bool MayBeMeant(Misfit misfit) =>
            !misfit.Header.IsComment || (misfit.IsAsWide && misfit.Header.AxisCount > 0);
        IEnumerable<Misfit> likeliestFirst = misfits.Where(MayBeMeant)
            .OrderByDescending(misfit => misfit.Header.Names.Count(MentionsAxis))
            .ThenByDescending(misfit => misfit.IsAsWide);
        return likeliestFirst.FirstOrDefault()?.Header;
    }

    private bool MentionsAxis(string text) =>
        axes.SelectMany(axis => axis.Names).Any(axisName => Spelling.Resembles(text, axisName));

    private InputException NoHeader()
    {
        if (lines.All(string.IsNullOrWhiteSpace))
        {
            return new InputException($"{name} is empty");
        }

        string example = string.Join(',', axes.Where(axis => !axis.IsOptional).Select(axis => axis.Name));
        string refusal = $"{name} has no header line that names the columns, such as {example}";
        int mention = lines.ToList().FindLastIndex(MentionsAxis);
        if (mention >= 0)
        {
            string quoted = Numbers.Quote(lines[mention].Trim());
            return new InputException($"{refusal}. Line {mention + 1}, {quoted}, is not just one name for each column");
        }

        string firstLine = lines.First(line => !string.IsNullOrWhiteSpace(line));
        return new InputException($"{refusal}. It begins with {Numbers.Quote(firstLine.Trim())}");
    }

    /// <summary>A reading that the row below does not bear out, and whether that row at least has its width.</summary>
    private sealed record Misfit(PointsHeader Header, bool IsAsWide);
}
