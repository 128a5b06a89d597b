using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Lines cut into cells by CsvHelper, with what CSV itself lacks: comments, and columns that are lined up with spaces.
/// </summary>
internal static partial class DelimitedText
{
    public const int MaxLineLength = 1 << 16;

    /// <summary>The separator that stands for any number of spaces and tabs.</summary>
    public const string Blanks = " ";

    /// <summary>A table of one column fits them all. The semicolon is first, to allow it decimal commas.</summary>
    public static readonly string[] Separators = [";", ",", "\t", "|", Blanks];

    /// <summary>Ctrl-Z, with which DOS ends a file, and the byte-order mark, which joined files have inside.</summary>
    private const string FileMarks = "\u001A\uFEFF";

    private static readonly char[] Wrapping = ['"', '\'', .. FileMarks];

    private static readonly char[] BeforeComment = [' ', '\t', '"', .. FileMarks];

    /// <summary>Most programs begin a comment with #, MATLAB with %, and Fortran with !.</summary>
    private static readonly char[] CommentMarks = ['#', '%', '!'];

    private static readonly SearchValues<char> NoContent = SearchValues.Create($" \t,;|\"{FileMarks}");

    /// <summary>A row that begins with a spreadsheet's error, such as #DIV/0!, is a bad row and no comment.</summary>
    public static bool IsComment(string line)
    {
        if (BeginsWithDigit(line))
        {
            return false;
        }

        ReadOnlySpan<char> text = line.AsSpan().TrimStart(BeforeComment);
        bool beginsWithMark = !text.IsEmpty && CommentMarks.Contains(text[0]);
        return beginsWithMark && !SpreadsheetError().IsMatch(text);
    }

    /// <summary>True for a line with no cell in it: a comment, separators only, or a rule such as |---|---|.</summary>
    public static bool IsBlank(string line)
    {
        if (BeginsWithDigit(line))
        {
            return false;
        }

        bool hasOnlySeparators = !line.AsSpan().ContainsAnyExcept(NoContent);
        return hasOnlySeparators || IsComment(line) || Rule().IsMatch(line);
    }

    /// <summary>What a comment says, without its mark.</summary>
    public static string Uncommented(string comment) =>
        comment.TrimStart(BeforeComment).TrimStart(CommentMarks).TrimStart();

    /// <summary>The cells of one line.</summary>
    public static string[] Split(string line, string separator)
    {
        string text = Prepare(line, separator);

        // Setting a parser up takes long for one line, and only quotes need it.
        if (!text.Contains('"'))
        {
            return Unwrapped(text.Split(separator));
        }

        using var parser = new CsvParser(new StringReader(text), Configuration(separator, onBadQuote: null));
        return parser.Read() ? Unwrapped(parser.Record) : [];
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public static int Filled(string[] cells)
    {
        int count = cells.Length;
        while (count > 0 && cells[count - 1].Length == 0)
        {
            count--;
        }

        return count;
    }

    /// <summary>
    /// Takes a comment off the end of a row. It begins after the last column's value, since an earlier # may be part
    /// of a label.
    /// </summary>
    public static string[] WithoutRemark(string[] cells, int width)
    {
        bool mayHaveOne = cells.Length > width || (cells.Length == width && cells[^1].Contains(' '));
        if (!mayHaveOne)
        {
            return cells;
        }

        string rest = string.Join(' ', cells[(width - 1)..]);
        Match remark = Remark().Match(rest);
        bool followsLastColumn = remark.Success && remark.Index <= cells[width - 1].Length;
        if (!followsLastColumn)
        {
            return cells;
        }

        string lastValue = rest[..remark.Index];
        return [.. cells[..(width - 1)], lastValue];
    }

    /// <summary>The rows that have any cell, each with its first and its last line.</summary>
    public static IEnumerable<(CellRow Row, int LastLine)> Rows(
        IEnumerable<string> lines, string separator, string name)
    {
        int line = 0;
        InputException OpenQuote() => new($"{name}, line {line}: a quote is opened and never closed");

        // A quote in the middle of a cell is harmless. One that opens a cell and is never closed would swallow the rows
        // below.
        void OnBadQuote(BadDataFoundArgs cell)
        {
            if (cell.Field.TrimEnd().Contains('\n'))
            {
                throw OpenQuote();
            }
        }

        using var text = new LineReader(lines.Select(each => Prepare(each, separator)));
        using var parser = new CsvParser(text, Configuration(separator, OnBadQuote));
        string[]? Next()
        {
            try
            {
                line = parser.RawRow + 1;
                return parser.Read() ? Unwrapped(parser.Record) : null;
            }
            catch (CsvHelperException)
            {
                throw OpenQuote();
            }
        }

        while (Next() is { } cells)
        {
            if (Filled(cells) > 0)
            {
                yield return (new CellRow(line, cells), parser.RawRow);
            }
        }
    }

    /// <summary>A quick test for most lines and cells of a long list, which then need no closer look.</summary>
    private static bool BeginsWithDigit(string text) => text.Length > 0 && char.IsAsciiDigit(text[0]);

    private static string Prepare(string line, string separator)
    {
        if (separator == Blanks)
        {
            return Spaces().Replace(line.Trim(), " ");
        }

        return line.Contains('{') ? BracedRow().Replace(line, "$1") : line;
    }

    private static string[] Unwrapped(string[]? cells) => Array.ConvertAll(cells ?? [], Unwrapped);

    private static string Unwrapped(string cell) =>
        BeginsWithDigit(cell) && char.IsAsciiDigit(cell[^1]) ? cell : cell.Trim().Trim(Wrapping).Trim();

    private static CsvConfiguration Configuration(string separator, BadDataFound? onBadQuote) =>
        new(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = onBadQuote,
            IgnoreBlankLines = false,
            MaxFieldSize = MaxLineLength,
            BufferSize = 1024,
            WhiteSpaceChars = [],
        };

    [GeneratedRegex(@"[ \t]{2,}|\t")]
    private static partial Regex Spaces();

    /// <summary>A row of a Mathematica list, such as {3, 0.7, 2}.</summary>
    [GeneratedRegex(@"\A\s*\{+([^{}]*)\}+,?\s*\z")]
    private static partial Regex BracedRow();

    /// <summary>A line that is drawn across a table, or Markdown's fence around it.</summary>
    [GeneratedRegex(@"\A(\s*```|(?=[-=+:|\s]+\z).*(--|==|-:?\|))")]
    private static partial Regex Rule();

    /// <summary>The beginning of a comment at the end of a row. A % with nothing after it is a percent sign.</summary>
    [GeneratedRegex(@"\s+(#|[%!]\s*\S)")]
    private static partial Regex Remark();

    /// <summary>Such as #DIV/0!, #N/A or a cell full of ###, also in other languages.</summary>
    [GeneratedRegex(@"\A(#[¡¿]?[\p{Lu}/0]+[!?]|#N/?[ABDV]|#{3,}(?=""?[,;\t]""?[-0-9.]))(\z|["",;|\s])")]
    private static partial Regex SpreadsheetError();

    /// <summary>Gives the parser a sequence of lines as text.</summary>
    private sealed class LineReader(IEnumerable<string> lines) : TextReader
    {
        private readonly IEnumerator<string> _lines = lines.GetEnumerator();
        private ReadOnlyMemory<char> _restOfLine;

        public override int Read(char[] buffer, int index, int count)
        {
            Span<char> room = buffer.AsSpan(index, count);
            while (!room.IsEmpty && (!_restOfLine.IsEmpty || NextLine()))
            {
                int length = Math.Min(room.Length, _restOfLine.Length);
                _restOfLine.Span[..length].CopyTo(room);
                _restOfLine = _restOfLine[length..];
                room = room[length..];
            }

            return count - room.Length;
        }

        private bool NextLine()
        {
            _restOfLine = _lines.MoveNext() ? $"{_lines.Current}\n".AsMemory() : default;
            return !_restOfLine.IsEmpty;
        }

        protected override void Dispose(bool disposing)
        {
            _lines.Dispose();
            base.Dispose(disposing);
        }
    }
}
