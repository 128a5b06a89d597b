using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>Reads a table of points as spreadsheets and scripts write it. What could be read in two ways is refused.</summary>
internal sealed partial class PointsFile
{
    private const int MaxLineLength = 1 << 16;

    private readonly string _path;
    private readonly IReadOnlyList<Axis> _axes;
    private readonly PointsHeader _header;

    /// <summary>For each axis, its column, or −1 and the value that it has in every row.</summary>
    private readonly (int Column, double Value)[] _sources;

    /// <summary>The first number seen with a point and with a comma in it, and whether any number has shown which is the decimal mark.</summary>
    private readonly Dictionary<char, string> _marks = [];
    private bool _markIsCertain;
    private bool _scaled;

    private PointsFile(string path, IReadOnlyList<Axis> axes, Request request)
    {
        (_path, _axes) = (path, axes);
        string[] names = [.. axes.SelectMany(axis => axis.Names)];
        _header = PointsHeader.Find(Survey(), names)
            ?? throw new InputException($"{path} has no header line that names the columns, such as {string.Join(',', axes.Select(axis => axis.Name))}");
        _sources = [.. axes.Select(axis => new Entry("points", "", $"{path}, line {_header.Line}").Read(_ => Source(axis, request)))];
    }

    /// <summary>The points. An axis that is no column has the one value that <paramref name="request"/> gives it, or its default.</summary>
    public static PointList Read(string path, IReadOnlyList<Axis> axes, Request request, bool needsBaselines)
    {
        var file = new PointsFile(path, axes, request);
        var points = new PointList(axes, file._scaled, file.Rows(), needsBaselines);
        return points.RowCount > 0 ? points : throw new InputException($"{path} has no points below its header in line {file._header.Line}");
    }

    public static bool IsComment(string line) => line.AsSpan().TrimStart().TrimStart('"') is ['#' or '%', ..];

    /// <summary>True for a line with no cell in it: a comment, or separators only.</summary>
    public static bool IsBlank(string line) => IsComment(line) || line.AsSpan().Trim(" \t,;|\"\u001A").IsEmpty;

    /// <summary>The cells of one line. After a comment's mark, a tab or a space that only sets the mark off is no separator.</summary>
    public static string[] Split(string line, string separator, bool afterMark = false)
    {
        using var parser = new CsvParser(new StringReader(Prepare(afterMark ? line.TrimStart() : line, separator)), Configuration(separator, null));
        return parser.Read() ? Cells(parser) : [];
    }

    /// <summary>Columns that are lined up with spaces have any number of spaces and tabs between them.</summary>
    private static string Prepare(string line, string separator) => separator == " " ? Spaces().Replace(line.Trim(), " ") : line;

    private static CsvConfiguration Configuration(string separator, BadDataFound? onBadQuote) => new(CultureInfo.InvariantCulture)
    {
        Delimiter = separator,
        BadDataFound = onBadQuote,
        IgnoreBlankLines = false,
        MaxFieldSize = MaxLineLength,
        BufferSize = 1024,
        WhiteSpaceChars = [],
    };

    private static string[] Cells(CsvParser parser) => [.. (parser.Record ?? []).Select(cell => cell.Trim().Trim('"', '\''))];

    /// <summary>Counts the rows before any memory is taken for them, and returns the first lines.</summary>
    private List<string> Survey()
    {
        if (File.Exists(_path) && new FileInfo(_path).Length == 0)
        {
            throw new InputException($"{_path} is empty, or is a pipe: save the points in a file");
        }

        List<string> first = [];
        long rows = 0;
        foreach (string line in TextFile.Lines(_path, MaxLineLength))
        {
            if (first.Count < PointsHeader.LinesSearched)
            {
                first.Add(line);
            }

            if (!IsBlank(line) && ++rows > PointList.MaxRows + PointsHeader.LinesSearched)
            {
                throw TooMany();
            }
        }

        return first is [['P', 'K', '\u0003', ..], ..] ? throw new InputException($"{_path} is a workbook, not text: save it as CSV") : first;
    }

    private InputException TooMany() => new($"{_path} has more than {PointList.MaxRows} rows, which is the limit: split it, or use a grid");

    private (int, double) Source(Axis axis, Request request)
    {
        // With both columns, as in an earlier results.csv, T wins over ε.
        int column = _header.Column(axis);
        int scaledColumn = column < 0 && axis.Alternative is { } scale ? _header.Column(scale) : -1;
        Entry? scaledOption = axis.Alternative is { } other ? request[other.Name] : null;
        Entry? option = request[axis.Name] ?? scaledOption;
        _scaled |= scaledColumn >= 0 || (option is not null && option == scaledOption);
        if (Math.Max(column, scaledColumn) >= 0)
        {
            return option is null ? (Math.Max(column, scaledColumn), 0) : throw new InputException($"{axis.Name} is a column, so leave out {option.Origin}");
        }

        if (option is null && _header.LookAlike(axis) is { } name)
        {
            throw new InputException($"the column {Numbers.Quote(name)} would be ignored. Name it {axis.Name}, or give --{axis.Name} for all points");
        }

        option ??= new Entry(axis.Name, axis.Default ?? throw new InputException($"no column is named {axis.Name}"), $"--{axis.Name}");
        return (-1, option.Read(text => AxisText.Parse(text, axis.Bounds.Whole) is [var value] && (option == scaledOption || request[axis.Alternative?.Name ?? ""] is null)
            ? option == scaledOption ? value : axis.Bounds.Check(value)
            : throw new InputException("beside --points an axis takes one value, on one scale")));
    }

    private IEnumerable<double[]> Rows()
    {
        // A quote in the middle of a cell is harmless. One that opens a cell and is never closed would swallow the rows below.
        int line = 0;
        void OnBadQuote(BadDataFoundArgs cell) => _ = !cell.Field.TrimEnd().Contains('\n')
            ? 0
            : throw new InputException($"{_path}, line {line}: a quote is opened and never closed");

        IEnumerable<string> lines = TextFile.Lines(_path, MaxLineLength)
            .Select((text, index) => index < _header.Line || IsComment(text) ? "" : Prepare(text, _header.Separator));
        using var parser = new CsvParser(new LineReader(lines), Configuration(_header.Separator, OnBadQuote));
        for (int rows = 0; Next(parser, line = parser.RawRow + 1) is { } cells;)
        {
            if (Array.Exists(cells, cell => cell is not ("" or "\u001A")))
            {
                yield return ++rows <= PointList.MaxRows ? Row(cells, line) : throw TooMany();
            }
        }

        // 1,000 and 1.000 are a thousand in one country and one in another. Semicolons go with decimal commas, and all else with points.
        if (!_markIsCertain && _marks.GetValueOrDefault(_header.Separator == ";" && _header.Names.Length > 1 ? '.' : ',') is { } doubtful)
        {
            throw new InputException($"{doubtful} could be a decimal or a number of thousands. Write the numbers as 1.5 or 1500");
        }
    }

    private string[]? Next(CsvParser parser, int line)
    {
        try
        {
            return parser.Read() ? Cells(parser) : null;
        }
        catch (CsvHelperException)
        {
            throw new InputException($"{_path}, line {line}: a quote is opened and never closed");
        }
    }

    private double[] Row(string[] cells, int line)
    {
        int width = _header.Names.Length;
        if (cells.Skip(width).Any(cell => cell.Length > 0) || (_header.Separator == " " && cells.Length < width))
        {
            throw new InputException($"{_path}, line {line}: it has {cells.Length} cells, and the header in line {_header.Line} has {width}" +
                (_header.Separator == "," ? ". With decimal commas, separate the cells with semicolons" : ""));
        }

        double[] row = new double[_axes.Count];
        for (int i = 0; i < row.Length; i++)
        {
            int column = _sources[i].Column;
            string Place() => column < 0 ? $"{_path}, line {line}" : $"{_path}, line {line}, column {column + 1} ({_header.Names[column]})";
            try
            {
                row[i] = column < 0 ? _sources[i].Value : Number(cells.ElementAtOrDefault(column) ?? "", Place);
                _ = _scaled && _axes[i].Alternative is not null ? _axes[i].FromScale(row[0], row[i]) : _axes[i].Bounds.Check(row[i]);
            }
            catch (InputException refusal)
            {
                throw new InputException($"{Place()}: {refusal.Message}");
            }
        }

        return row;
    }

    private double Number(string cell, Func<string> place)
    {
        int at = cell.AsSpan().IndexOfAny('.', ',');
        if (at >= 0)
        {
            _markIsCertain = _markIsCertain || !Thousands().IsMatch(cell);
            if (!_marks.ContainsKey(cell[at]))
            {
                _marks[cell[at]] = _marks.Count == 0
                    ? $"{place()}: {Numbers.Quote(cell)}"
                    : throw new InputException($"{Numbers.Quote(cell)} has another decimal mark than {_marks.Values.First()}. Use one, and none for thousands");
            }
        }

        return Numbers.Parse(cell.Count(c => c is '.' or ',') == 1 ? cell.Replace(',', '.') : cell);
    }

    [GeneratedRegex(@"[ \t]+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"\A[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Thousands();

    /// <summary>Gives the CSV parser a sequence of lines as text.</summary>
    private sealed class LineReader(IEnumerable<string> lines) : TextReader
    {
        private readonly IEnumerator<char> _text = lines.SelectMany(line => line + "\n").GetEnumerator();

        public override int Read() => _text.MoveNext() ? _text.Current : -1;

        protected override void Dispose(bool disposing)
        {
            _text.Dispose();
            base.Dispose(disposing);
        }
    }
}
