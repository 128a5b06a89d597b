using System.Buffers;
using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Tables;

/// <summary>Writes a table as CSV: one header line, commas, points, LF and UTF-8, whatever the locale.</summary>
internal static class Csv
{
    private const int ChunkLength = 1 << 16;

    public static void Write(Table table, Stream stream)
    {
        var chunk = new ArrayBufferWriter<byte>(2 * ChunkLength);

        // Finding the shortest digits is most of the work, and the slow axes repeat from row to row.
        (double Number, int Length, byte[] Text)[] above =
            [.. table.Fields.Select(_ => (double.NaN, 0, new byte[Numbers.MaxLength]))];
        foreach (Cell[] line in table.Lines.Prepend([.. table.Fields.Select(field => field.Name)]))
        {
            for (int i = 0; i < line.Length; i++)
            {
                if (line[i].Text is { } text)
                {
                    Encoding.UTF8.GetBytes(Escape(text), chunk);
                }
                else
                {
                    if (!line[i].Number.Equals(above[i].Number))
                    {
                        above[i] = (line[i].Number, Numbers.Format(line[i].Number, above[i].Text), above[i].Text);
                    }

                    chunk.Write(above[i].Text.AsSpan(0, above[i].Length));
                }

                chunk.Write(i < line.Length - 1 ? ","u8 : "\n"u8);
            }

            if (chunk.WrittenCount >= ChunkLength)
            {
                stream.Write(chunk.WrittenSpan);
                chunk.ResetWrittenCount();
            }
        }

        stream.Write(chunk.WrittenSpan);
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
