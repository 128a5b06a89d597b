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

    /// <summary>Old DOS programs end a file with this character.</summary>
    private const char EndOfFile = '\u001A';

    private static readonly char[] Wrapping = ['"', '\'', EndOfFile];

    private static readonly SearchValues<char> NoContent = SearchValues.Create($" \t,;|\"{EndOfFile}");

    /// <summary>A row that begins with a spreadsheet's error, such as #DIV/0!, is a bad row and no comment.</summary>
    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart().TrimStart('"') is ['#' or '%', ..] text && !SpreadsheetError().IsMatch(text);

    /// <summary>True for a line with no cell in it: a comment, or separators only.</summary>
    public static bool IsBlank(string line) => IsComment(line) || !line.AsSpan().ContainsAnyExcept(NoContent);

    /// <summary>The cells of one line, also of one that is a comment.</summary>
    public static string[] Split(string line, string separator)
    {
        string text = line;
        if (IsComment(line))
        {
            // NumPy puts spaces between the numbers, also under a header that was typed with commas.
            text = line.TrimStart().TrimStart('#', '%').TrimStart();
            text = separator == " " ? text.Replace(',', ' ') : text;
        }

        using var parser = new CsvParser(new StringReader(Prepare(text, separator)), Configuration(separator, null));
        return parser.Read() ? Cells(parser) : [];
    }

    /// <summary>The rows below line <paramref name="header"/> that have any cell, each with the number of its line.</summary>
    public static IEnumerable<(int Line, string[] Cells)> Rows(string path, int header, string separator)
    {
        int line = 0;
        InputException OpenQuote() => new($"{path}, line {line}: a quote is opened and never closed");

        // A quote in the middle of a cell is harmless. One that opens a cell and is never closed would swallow the rows below.
        void OnBadQuote(BadDataFoundArgs cell)
        {
            if (cell.Field.TrimEnd().Contains('\n'))
            {
                throw OpenQuote();
            }
        }

        IEnumerable<string> lines = TextFile.Lines(path, MaxLineLength)
            .Select((text, index) => index < header || IsComment(text) ? "" : Prepare(text, separator));
        using var parser = new CsvParser(new LineReader(lines), Configuration(separator, OnBadQuote));
        string[]? Next()
        {
            try
            {
                line = parser.RawRow + 1;
                return parser.Read() ? Cells(parser) : null;
            }
            catch (CsvHelperException)
            {
                throw OpenQuote();
            }
        }

        while (Next() is { } cells)
        {
            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                yield return (line, cells);
            }
        }
    }

    private static string Prepare(string line, string separator) => separator == " " ? Spaces().Replace(line.Trim(), " ") : line;

    private static string[] Cells(CsvParser parser) =>
        Array.ConvertAll(parser.Record ?? [], cell => cell.Trim().Trim(Wrapping));

    private static CsvConfiguration Configuration(string separator, BadDataFound? onBadQuote) => new(CultureInfo.InvariantCulture)
    {
        Delimiter = separator,
        BadDataFound = onBadQuote,
        IgnoreBlankLines = false,
        MaxFieldSize = MaxLineLength,
        BufferSize = 1024,
        WhiteSpaceChars = [],
    };

    [GeneratedRegex(@"[ \t]+")]
    private static partial Regex Spaces();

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
