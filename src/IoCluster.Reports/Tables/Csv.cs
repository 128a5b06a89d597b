using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Tables;

/// <summary>Writes a table as CSV: one header line, commas, points, LF and UTF-8, whatever the locale.</summary>
internal static class Csv
{
    /// <summary>Each section that is under way takes a few megabytes, and no disk keeps up with more cores than this.</summary>
    private const int MostCores = 32;

    /// <summary>The sections are formatted on all cores, and written in their order.</summary>
    public static void Write(Table table, Stream stream)
    {
        int mostUnderWay = Math.Min(Environment.ProcessorCount, MostCores) + 1;
        Queue<Task<ArrayBufferWriter<byte>>> underWay = [];
        ConcurrentBag<ArrayBufferWriter<byte>> spare = [];
        void WriteOldest()
        {
            ArrayBufferWriter<byte> text = underWay.Dequeue().GetAwaiter().GetResult();
            stream.Write(text.WrittenSpan);
            text.ResetWrittenCount();
            spare.Add(text);
        }

        Cell[] header = [.. table.Fields.Select(field => field.Name)];
        foreach (IEnumerable<Cell[]> section in table.Sections.Prepend([header]))
        {
            ArrayBufferWriter<byte> text = spare.TryTake(out ArrayBufferWriter<byte>? used) ? used : new();
            underWay.Enqueue(Task.Run(() => Format(section, header.Length, text)));
            if (underWay.Count == mostUnderWay)
            {
                WriteOldest();
            }
        }

        while (underWay.Count > 0)
        {
            WriteOldest();
        }
    }

    private static ArrayBufferWriter<byte> Format(IEnumerable<Cell[]> lines, int width, ArrayBufferWriter<byte> text)
    {
        // Finding the shortest digits is most of the work, and the slow axes repeat from line to line.
        Cell[]? above = null;
        var placesAbove = new (int Start, int Length)[width];
        foreach (Cell[] line in lines)
        {
            for (int column = 0; column < width; column++)
            {
                Cell cell = line[column];
                int most = cell.Text is null ? Numbers.MaxLength : Encoding.UTF8.GetMaxByteCount((2 * cell.Text.Length) + 3);
                Span<byte> room = text.GetSpan(most + 1);
                (int start, int length) = placesAbove[column];
                if (above is not null && above[column] == cell)
                {
                    text.WrittenSpan.Slice(start, length).CopyTo(room);
                }
                else
                {
                    length = cell.Text is null ? Numbers.Format(cell.Number, room) : Encoding.UTF8.GetBytes(Escape(cell.Text), room);
                    placesAbove[column] = (text.WrittenCount, length);
                }

                room[length] = column < width - 1 ? (byte)',' : (byte)'\n';
                text.Advance(length + 1);
            }

            above = line;
        }

        return text;
    }

    /// <summary>
    /// A row stays on one line, and a text that a spreadsheet would run as a formula gets the apostrophe that stops it.
    /// </summary>
    private static string Escape(string text)
    {
        text = text.ReplaceLineEndings(" ");
        text = text is ['=' or '+' or '-' or '@' or '\t', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(',', '"', ';') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
