using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// R and pandas begin each row with its name, and leave that column out of the header. But a row with one cell too
/// many may also end in it, or have a decimal comma. So its first cell counts as a name only if quotes, layout or
/// content show that it is one.
/// </summary>
internal sealed class RowNames
{
    private readonly PointsHeader _header;
    private readonly IReadOnlyList<Axis> _axes;
    private readonly string _headerLine;
    private readonly string _firstLine;
    private readonly string[][] _rows;

    private RowNames(PointsHeader header, string headerLine, string[] below, IReadOnlyList<Axis> axes)
    {
        _header = header;
        _axes = axes;
        _headerLine = headerLine;
        _firstLine = below[0];

        // The mark of a comment after the last named column must not pass for one more cell.
        int moreCells = header.Cut(_firstLine).Length > header.Width ? 1 : 0;
        _rows = [.. below.Select(line => header.Cut(line, moreCells))];
    }

    private string[] First => _rows[0];

    private bool BeginsWithAxis => _header.Axes[0] is not null;

    /// <summary>Whether the rows begin with names, as far as the first lines of the text tell.</summary>
    public static bool ArePresent(PointsHeader header, IReadOnlyList<string> lines, IReadOnlyList<Axis> axes)
    {
        string[] below = [.. lines.Skip(header.Line).Where(line => !DelimitedText.IsBlank(line))];
        if (header.IsComment || below.Length == 0)
        {
            return false;
        }

        return new RowNames(header, lines[header.Line - 1], below, axes).Decide();
    }

    private bool Decide()
    {
        if (First.Length != _header.Width + 1)
        {
            CheckNoneAreHidden();
            return false;
        }

        bool fitsWhenShifted = _header.AxisColumns.All(column => IsAllowed(column, First[column + 1]));
        if (!fitsWhenShifted)
        {
            return false;
        }

        string[][] rows = [.. _rows.Where(cells => cells.Length == First.Length)];
        bool areNumbered = rows.All(IsNumbered);
        bool areWords = rows.All(cells => CellNumbers.Glance(cells[0]) is null);
        bool lookLikeNames = areNumbered || areWords;
        if (lookLikeNames && (FitNoOtherWay(rows) || StandLeftOfHeader(gap: 0)))
        {
            return true;
        }

        bool endEmpty = rows.All(cells => cells[^1].Length == 0);
        if (areNumbered && AloneAreQuoted() && (BeginsWithAxis || !endEmpty))
        {
            return true;
        }

        // Rows that end in a filled cell will be refused for their width. Rows that end in an empty one would be read,
        // perhaps one column off, so they are refused here if their first cells could be the rows' numbers.
        bool firstCellsDiffer = rows.DistinctBy(cells => cells[0]).Count() == rows.Length;
        if (areNumbered && endEmpty && firstCellsDiffer)
        {
            throw new InputException(
                "the rows have one cell more than the header, and may begin with a row's name or end in a spare "
                + "separator. Name every column, also an index");
        }

        return false;
    }

    /// <summary>
    /// Refuses rows that begin with their numbers and yet are as wide as the header. That happens when a column's name
    /// has two words, or when the last cell is missing.
    /// </summary>
    private void CheckNoneAreHidden()
    {
        bool CountFrom(int start) =>
            _rows.Index().All(row => CellNumbers.Glance(row.Item[0]) == start + row.Index);

        bool isPrinted = (CountFrom(0) || CountFrom(1)) && StandLeftOfHeader(gap: 1);
        bool endsInBlank = _header.Separator == DelimitedText.Blanks && _firstLine.EndsWith(' ');
        bool lacksLastCell = endsInBlank && _header.Axes[^1] is null && _rows.Length > 1 && CountFrom(1);
        bool isQuoted = _rows.All(IsNumbered) && (CountFrom(1) || endsInBlank) && AloneAreQuoted();
        if (BeginsWithAxis && (isPrinted || lacksLastCell || isQuoted))
        {
            throw new InputException(
                "the rows seem to begin with their numbers, but the other cells do not match the names. "
                + "Name every column, also an index, and separate the cells with commas");
        }
    }

    /// <summary>Whether the rows make no sense unless their first cell is a name.</summary>
    private bool FitNoOtherWay(string[][] rows)
    {
        bool eachLacksANumber = rows.All(cells => _header.AxisValues(cells).Contains(null));

        // The first row of R is named 1, which is no value of an axis such as p.
        bool beginsWithForbiddenOne = First[0] == "1" && !IsAllowed(0, "1");
        return eachLacksANumber || beginsWithForbiddenOne;
    }

    /// <summary>In a printed table the names of the rows stand to the left of the whole header.</summary>
    private bool StandLeftOfHeader(int gap) =>
        _header.Separator == DelimitedText.Blanks && Indent(_firstLine) + First[0].Length + gap <= Indent(_headerLine);

    /// <summary>R puts the name of a row in quotes, and numbers never.</summary>
    private bool AloneAreQuoted()
    {
        bool IsUnquoted(string cell) => _firstLine.Contains(_header.Separator + cell, StringComparison.Ordinal);
        IEnumerable<string> numbers = First[1..].Where(cell => CellNumbers.Glance(cell) is not null);
        return _firstLine.StartsWith('"') && numbers.Any(IsUnquoted);
    }

    private bool IsAllowed(int column, string cell)
    {
        Axis? axis = _axes.FirstOrDefault(axis => axis.Name == _header.Axes[column]);
        if (CellNumbers.Glance(cell) is { } value)
        {
            return axis is null || axis.Bounds.Contains(value);
        }

        return axis is not null && AxisSource.ValueOfWord(axis, cell) is not null;
    }

    private static bool IsNumbered(string[] cells) => cells[0].Length > 0 && cells[0].All(char.IsAsciiDigit);

    private static int Indent(string line) => line.Length - line.TrimStart(' ').Length;
}
