using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Tables;

/// <summary>The text of some lines of a CSV file. Its memory is used again for a later section.</summary>
/// <param name="width">The cells in a line.</param>
internal sealed class CsvSection(int width)
{
    /// <summary>Where the text of each cell of the line above stands.</summary>
    private readonly (int Start, int Length)[] _placesAbove = new (int, int)[width];

    private Cell[]? _above;
    private byte[] _text = new byte[1 << 12];
    private int _length;

    public ReadOnlySpan<byte> Text => _text.AsSpan(0, _length);

    public CsvSection Fill(IEnumerable<Cell[]> lines)
    {
        _above = null;
        _length = 0;
        foreach (Cell[] line in lines)
        {
            Add(line);
        }

        return this;
    }

    /// <summary>
    /// A row stays on one line, and a text that a spreadsheet would run as a formula gets the apostrophe that stops it.
    /// </summary>
    private static string Escape(string text)
    {
        text = text.ReplaceLineEndings(" ");
        bool looksLikeFormula = text.Length > 0 && text[0] is ('=' or '+' or '-' or '@' or '\t');
        if (looksLikeFormula)
        {
            text = "'" + text;
        }

        bool needsQuotes = text.AsSpan().ContainsAny(',', '"', ';');
        return needsQuotes ? '"' + text.Replace("\"", "\"\"") + '"' : text;
    }

    /// <summary>
    /// Slow axes, statuses and messages repeat from line to line, and are then copied from the line above.
    /// </summary>
    private void Add(Cell[] line)
    {
        for (int column = 0; column < width; column++)
        {
            Cell cell = line[column];
            Span<byte> room = RoomFor(cell);
            (int start, int length) = _placesAbove[column];
            if (_above is not null && cell.Number.Equals(_above[column].Number) && cell.Text == _above[column].Text)
            {
                _text.AsSpan(start, length).CopyTo(room);
            }
            else
            {
                length = cell.Text is { } text
                    ? Encoding.UTF8.GetBytes(Escape(text), room)
                    : Numbers.Format(cell.Number, room);
                _placesAbove[column] = (_length, length);
            }

            room[length] = column < width - 1 ? (byte)',' : (byte)'\n';
            _length += length + 1;
        }

        _above = line;
    }

    /// <summary>A character takes three bytes at most. An apostrophe, two quotes and the comma come on top.</summary>
    private Span<byte> RoomFor(Cell cell)
    {
        int most = 4 + (cell.Text is null ? Numbers.MaxLength : 3 * cell.Text.Length);
        if (_text.Length - _length < most)
        {
            Array.Resize(ref _text, 2 * (_length + most));
        }

        return _text.AsSpan(_length);
    }
}
