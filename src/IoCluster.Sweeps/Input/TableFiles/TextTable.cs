using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// A table of text, as spreadsheets and scripts write it. Each line is a row, is refused, or is noted.
/// </summary>
internal sealed class TextTable : IPointsTable
{
    private static readonly HashSet<string> LabelsOfSums =
        new(["Total", "Totals", "Grand Total", "Sum"], StringComparer.OrdinalIgnoreCase);

    private readonly string _name;
    private readonly IReadOnlyList<Axis> _axes;
    private readonly IEnumerator<string> _laterLines;
    private readonly List<string> _firstLines = [];
    private readonly PointsHeader _header;
    private readonly string[] _columns;
    private readonly bool _allowsShortRows;

    private readonly Occurrences _titles = new("above the header");
    private readonly Occurrences _comments = new("as comment");
    private readonly Occurrences _hiddenRows = new("as comment, although shaped like a row");
    private readonly Occurrences _headers = new("as the header again");
    private readonly Occurrences _quoted = new("as part of a cell in quotes");

    public TextTable(Stream stream, string name, IReadOnlyList<Axis> axes)
    {
        _name = name;
        _axes = axes;
        int filledLines = CountFilledLines(stream);
        _laterLines = TextFile.Lines(stream, name, DelimitedText.MaxLineLength).GetEnumerator();
        while (_firstLines.Count < HeaderSearch.LinesSearched && _laterLines.MoveNext())
        {
            _firstLines.Add(_laterLines.Current);
        }

        string firstFilledLine = _firstLines.Find(line => line.Length > 0) ?? "";
        if (firstFilledLine.Contains('\0'))
        {
            throw new InputException(
                $"{name} has zero bytes, as a workbook, an archive or UTF-16 with no byte-order mark has. "
                + "Save it as CSV in UTF-8");
        }

        _header = new HeaderSearch(name, _firstLines, axes).Find();
        bool hasRowNames = InputException.At(HeaderPlace, () => RowNames.ArePresent(_header, _firstLines, axes));
        _columns = hasRowNames ? ["", .. _header.Names] : _header.Names;
        _allowsShortRows = _header.AllowsShortRows && !hasRowNames;
        int linesUpToHeader = _firstLines.Take(_header.Line).Count(line => !DelimitedText.IsBlank(line));
        ExpectedRows = Math.Max(0, filledLines - linesUpToHeader);
    }

    public IReadOnlyList<string> Columns => _columns;

    public string HeaderPlace => $"{_name}, line {_header.Line}";

    public bool HeaderMayBeRemark => _header.MayBeRemark;

    public long ExpectedRows { get; }

    public char UsualDecimalMark => _header is { Separator: ";", Width: > 1 } ? ',' : '.';

    public IEnumerable<string> Skipped
    {
        get
        {
            Occurrences[] kinds = [_hiddenRows, _titles, _comments, _headers, _quoted];
            return kinds.Where(kind => kind.Count > 0).Select(kind => $"{kind.List(NameOf)} {kind.Reason}");
        }
    }

    public string NameOf(int row) => $"line {row}";

    public IEnumerable<CellRow> Rows(IReadOnlyCollection<int> columns)
    {
        // Other lines reach the parser as empty ones, so that it keeps count of the lines.
        IEnumerable<string> lines = AllLines().Select((text, index) => IsRow(index + 1, text) ? text : "");
        foreach ((CellRow row, int lastLine) in DelimitedText.Rows(lines, _header.Separator, _name))
        {
            if (lastLine > row.Number)
            {
                NoteLongCell(row, lastLine);
            }

            if (row.Cells.AsSpan().SequenceEqual(_header.Names))
            {
                _headers.Add(row.Number);
                continue;
            }

            if (LabelsOfSums.Contains(row[0]))
            {
                throw new InputException(
                    $"{_name}, line {row.Number}: a row named {Numbers.Quote(row[0])} may be the sum of the others. "
                    + "Delete it, or rename it if it is a point");
            }

            string[] cells = DelimitedText.WithoutRemark(row.Cells, _columns.Length);
            CheckWidth(row.Number, cells);
            yield return row with { Cells = cells };
        }
    }

    /// <summary>A file is counted first, so that too long a list is refused before memory is taken for it.</summary>
    private int CountFilledLines(Stream stream)
    {
        if (!stream.CanSeek || stream.Length == 0)
        {
            return 0;
        }

        int count = TextFile.Lines(stream, _name, DelimitedText.MaxLineLength)
            .Where(line => !DelimitedText.IsBlank(line))
            .Take(PointList.MaxRows + HeaderSearch.LinesSearched + 1)
            .Count();
        stream.Position = 0;
        return count;
    }

    private IEnumerable<string> AllLines()
    {
        foreach (string line in _firstLines)
        {
            yield return line;
        }

        while (_laterLines.MoveNext())
        {
            yield return _laterLines.Current;
        }
    }

    /// <summary>Whether a line goes to the parser. One that does not is noted, if it says anything.</summary>
    private bool IsRow(int line, string text)
    {
        if (line == _header.Line)
        {
            return false;
        }

        if (DelimitedText.IsComment(text))
        {
            NoteComment(line, text);
            return false;
        }

        if (DelimitedText.IsBlank(text))
        {
            return false;
        }

        if (line < _header.Line)
        {
            NoteTitle(line, text);
            return false;
        }

        // A Markdown page may have prose below its table.
        if (_header.Separator == "|" && !text.Contains('|') && char.IsLetter(text[0]))
        {
            _comments.Add(line);
            return false;
        }

        return true;
    }

    /// <summary>
    /// A cell in quotes may have several lines. But two stray quotes, such as ditto marks, hide a row.
    /// </summary>
    private void NoteLongCell(CellRow row, int lastLine)
    {
        if (row.Cells.SelectMany(cell => cell.Split('\n')).Any(_header.CouldHead))
        {
            throw new InputException(
                $"{_name}, line {row.Number}: a quote that opens here and closes in line {lastLine} encloses what "
                + "looks like a row. Delete the quotes");
        }

        for (int line = row.Number + 1; line <= lastLine; line++)
        {
            _quoted.Add(line);
        }
    }

    private void NoteTitle(int line, string text)
    {
        // Above a single column, a lone number may as well be a year or a count.
        if (_header.Width > 1 && _header.CouldHead(text))
        {
            throw new InputException(
                $"{_name}, line {line}: it looks like a row, but stands above the header in line {_header.Line}. "
                + "Move it below, or begin it with #");
        }

        _titles.Add(line);
    }

    private void NoteComment(int line, string text)
    {
        string content = DelimitedText.Uncommented(text);
        if (line > _header.Line && Spelling.HasWord(content, _axes.SelectMany(axis => axis.Names)))
        {
            CheckForOtherHeader(line, text);
        }

        Occurrences kind = _header.CouldHead(content) ? _hiddenRows : _comments;
        kind.Add(line);
    }

    /// <summary>
    /// Refuses a comment that is a header with other columns, such as "# gamma T", since the rows below it would be
    /// misread. "# high T" is only a remark.
    /// </summary>
    private void CheckForOtherHeader(int line, string comment)
    {
        IEnumerable<PointsHeader> readings = PointsHeader.Readings(line, comment, _axes);
        if (readings.Any(other => LooksLikeHeader(other) && !other.HasAxesOf(_header)))
        {
            throw new InputException(
                $"{_name}, line {line}: {Numbers.Quote(comment.Trim())} names other columns than the header in line "
                + $"{_header.Line}. Give all rows the same columns, or delete this comment");
        }
    }

    private bool LooksLikeHeader(PointsHeader comment)
    {
        bool IsKnown(int column) => comment.Axes[column] is not null || _header.Names.Contains(comment.Names[column]);
        bool knowsEachName = Enumerable.Range(0, comment.Width).All(IsKnown);
        bool namesSeveralAxes = comment.AxisCount > 1;
        if (comment.Width != _header.Width)
        {
            return knowsEachName && namesSeveralAxes;
        }

        int changedNames = comment.Names.Zip(_header.Names).Count(pair => pair.First != pair.Second);
        bool isLikeOurs = _header.IsComment && changedNames == 1;
        return knowsEachName || isLikeOurs || namesSeveralAxes;
    }

    private void CheckWidth(int line, string[] cells)
    {
        bool isTooLong = DelimitedText.Filled(cells) > _columns.Length;
        bool isTooShort = !_allowsShortRows && cells.Length < DelimitedText.Filled(_columns);
        if (!isTooLong && !isTooShort)
        {
            return;
        }

        string wayOut = _header.Separator == ","
            ? "With decimal commas, separate the cells with semicolons"
            : "Separate the names as the numbers are separated";
        throw new InputException(
            $"{_name}, line {line}: it has {cells.Length} cells, but the table that begins in line {_header.Line} has "
            + $"{_columns.Length}. Name every column, also an index. {wayOut}");
    }
}
