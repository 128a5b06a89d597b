using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>Reads a table of points as spreadsheets and scripts write it. What could be read in two ways is refused.</summary>
internal sealed class PointsFile
{
    private readonly string _path;
    private readonly PointsHeader _header;
    private readonly Source[] _sources;
    private readonly Frame _frame;
    private readonly DecimalMarks _marks;
    private int _lineCount;

    private PointsFile(string path, IReadOnlyList<Axis> axes, Request request)
    {
        _path = path;
        _header = PointsHeader.Find(Survey(), [.. axes.SelectMany(axis => axis.Names)]) ?? throw new InputException(
            $"{path} has no header line that names the columns, such as {string.Join(',', axes.Select(axis => axis.Name))}");
        Source[] FindSources() => [.. axes.Select(axis => SourceOf(axis, request)).OfType<Source>()];
        _sources = InputException.At($"{path}, line {_header.Line}", FindSources);
        _frame = Frame.Of(axes, _sources.Select(source => source.Name));
        _marks = new DecimalMarks(_header is { Separator: ";", Names.Length: > 1 } ? ',' : '.');
    }

    /// <summary>The points. An axis that is no column has the one value that the request gives it, or its default.</summary>
    public static PointList Read(string path, IReadOnlyList<Axis> axes, Request request, Baseline? baseline)
    {
        var file = new PointsFile(path, axes, request);
        var points = new PointList(file._frame, file.Rows(), baseline, expected: file._lineCount);
        file._marks.CheckCertain();
        return points.RowCount > 0
            ? points
            : throw new InputException($"{path} has no points below its header in line {file._header.Line}");
    }

    /// <summary>Counts the rows before any memory is taken for them, and returns the first lines.</summary>
    private List<string> Survey()
    {
        if (File.Exists(_path) && new FileInfo(_path).Length == 0)
        {
            throw new InputException($"{_path} is empty, or is a pipe: save the points in a file");
        }

        IEnumerable<string> lines = TextFile.Lines(_path, DelimitedText.MaxLineLength);
        List<string> first = [.. lines.Take(PointsHeader.LinesSearched)];
        if (first is [['P', 'K', '\u0003', ..], ..])
        {
            throw new InputException($"{_path} is a workbook, not text: save it as CSV");
        }

        _lineCount = lines.Where(line => !DelimitedText.IsBlank(line)).Take(PointList.MaxRows + 2).Count();
        return _lineCount > PointList.MaxRows + 1
            ? throw new InputException($"{_path} has more rows than the limit of {PointList.MaxRows}: split it, or use a grid")
            : first;
    }

    /// <summary>It is null for an optional axis that is given nowhere.</summary>
    private Source? SourceOf(Axis axis, Request request)
    {
        // With both columns, as in an earlier results.csv, T wins over ε.
        Entry[] options = [.. axis.Names.Select(name => request[name]).OfType<Entry>()];
        if (axis.Names.FirstOrDefault(name => _header.Column(name) >= 0) is { } column)
        {
            return Array.Find(options, option => !option.Yields) is { } needless
                ? throw new InputException($"{column} is a column, so leave out {needless.Origin}")
                : new Source(axis, column, _header.Column(column), 0);
        }

        if (axis.IsOptional && options.Length == 0)
        {
            return null;
        }

        foreach (string name in axis.Names)
        {
            if (options.All(option => option.Yields) && _header.LookAlike(name) is { } alike)
            {
                throw new InputException(
                    $"the column {Numbers.Quote(alike)} would be ignored. Name it {name}, or give --{name} for all points");
            }
        }

        Entry option = options.FirstOrDefault() ?? (axis.Default is { } text
            ? new Entry(axis.Name, text, $"--{axis.Name}")
            : throw new InputException($"no column is named {axis.Name}"));
        return options.Length < 2 && option.Read(typed => AxisText.Parse(typed, axis.Bounds.Whole)) is [var value]
            ? new Source(axis, option.Key, Column: -1, value)
            : throw option.Refuse("beside --points an axis takes one value, on one scale");
    }

    private IEnumerable<double[]> Rows() =>
        DelimitedText.Rows(_path, _header.Line, _header.Separator).Select(row => Row(row.Line, row.Cells));

    private double[] Row(int line, string[] cells)
    {
        // Between spaces an empty cell cannot be seen, so there a short row may have shifted.
        int width = _header.Names.Length;
        bool isTooLong = Array.FindLastIndex(cells, cell => cell.Length > 0) >= width;
        if (isTooLong || (_header.Separator == " " && cells.Length < width))
        {
            string wayOut = _header.Separator == ","
                ? "With decimal commas, separate the cells with semicolons"
                : "Name every column, also an index, and separate the names as the numbers are separated";
            throw new InputException(
                $"{_path}, line {line}: it has {cells.Length} cells, but the header in line {_header.Line} has {width}. "
                + wayOut);
        }

        double[] row = new double[_sources.Length];
        for (int i = 0; i < row.Length; i++)
        {
            (Axis axis, string name, int column, double value) = _sources[i];
            string Place() =>
                column < 0 ? $"--{axis.Name}" : $"{_path}, line {line}, column {column + 1} ({_header.Names[column]})";
            try
            {
                row[i] = column < 0 ? value : _marks.Read(column < cells.Length ? cells[column] : "", Place);
                axis.Bounds.Check(name == axis.Name ? row[i] : axis.FromScale(_frame.ToPoint(row), row[i]));
            }
            catch (InputException refusal)
            {
                throw new InputException($"{Place()}: {refusal.Message}");
            }
        }

        return row;
    }

    /// <summary>
    /// Where an axis comes from: a column, or with none (−1) one value for all rows; on its own scale or the other.
    /// </summary>
    private sealed record Source(Axis Axis, string Name, int Column, double Value);
}
