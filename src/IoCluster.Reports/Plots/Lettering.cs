using System.Text;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>One line of text in its place.</summary>
/// <param name="Text">The text, with subscripts and powers as a <see cref="Chart"/> has them.</param>
/// <param name="At">A point on the baseline.</param>
/// <param name="Size">The height of the font.</param>
/// <param name="Align">Which point of the line that is.</param>
/// <param name="IsUpright">Whether it runs upwards.</param>
internal sealed record Caption(string Text, SKPoint At, float Size, SKTextAlign Align, bool IsUpright = false)
{
    /// <summary>The same, smaller if it would be wider than the room.</summary>
    public Caption Within(float room) => this with { Size = Size * Math.Min(1, room / Lettering.Width(Text, Size)) };
}

/// <summary>
/// Text with subscripts and powers, which ScottPlot cannot set. The font travels inside the program, since containers
/// and cluster nodes often have none, and so that a figure looks the same everywhere.
/// </summary>
internal static partial class Lettering
{
    public static byte[] FontFile { get; } = ReadFont();

    public static SKTypeface Typeface { get; } =
        SKTypeface.FromData(SKData.CreateCopy(FontFile)) ?? throw new IOException("the built-in font is unreadable");

    public static float Width(string text, float size) => Spans(text, size).Sum(span =>
    {
        using SKFont font = FontOf(span.Size);
        return font.MeasureText(span.Text);
    });

    /// <summary>Breaks a text into lines. A sentence of a note that fits on a line of its own is not broken.</summary>
    public static List<string> Wrap(string text, float size, float room)
    {
        bool Fits(string line) => Width(line.TrimEnd(), size) <= room;
        IEnumerable<string> pieces = AfterSentence().Split(text)
            .SelectMany(sentence => Fits(sentence) ? [sentence] : BetweenWords().Split(sentence));
        List<string> lines = [];
        foreach (string piece in pieces)
        {
            if (lines.Count > 0 && Fits(lines[^1] + piece))
            {
                lines[^1] += piece;
            }
            else
            {
                lines.Add(piece);
            }
        }

        return [.. lines.Select(line => line.Trim()).Where(line => line.Length > 0)];
    }

    /// <summary>The letters of a text that the font does not have.</summary>
    public static string Lacking(string text)
    {
        using SKFont font = FontOf(1);
        IEnumerable<Rune> letters = Spans(text, 1).SelectMany(span => span.Text.EnumerateRunes());
        return string.Concat(letters.Where(letter => !font.ContainsGlyph(letter.Value)).Distinct());
    }

    public static void Write(this SKCanvas canvas, Caption caption)
    {
        using var paint = new SKPaint { Color = SKColor.Parse(Palette.Ink), IsAntialias = true };
        canvas.Save();
        canvas.Translate(caption.At);
        canvas.RotateDegrees(caption.IsUpright ? -90 : 0);
        float x = caption.Align switch
        {
            SKTextAlign.Center => -Width(caption.Text, caption.Size) / 2,
            SKTextAlign.Right => -Width(caption.Text, caption.Size),
            _ => 0,
        };
        foreach ((string span, float size, float drop) in Spans(caption.Text, caption.Size))
        {
            using SKFont font = FontOf(size);
            canvas.DrawText(span, x, drop, font, paint);
            x += font.MeasureText(span);
        }

        canvas.Restore();
    }

    /// <summary>The stretches of a line, each with the size of its letters and its depth below the baseline.</summary>
    public static IEnumerable<(string Text, float Size, float Drop)> Spans(string text, float size)
    {
        string printable = Unprintable().Replace(text, " ");
        foreach (string span in Script().Split(printable).Where(span => span.Length > 0))
        {
            if (Script().IsMatch(span))
            {
                bool isSubscript = span[0] == '_';
                string withinBraces = span[2..^1];
                yield return (withinBraces, 0.72f * size, (isSubscript ? 0.22f : -0.38f) * size);
            }
            else
            {
                yield return (span, size, 0);
            }
        }
    }

    private static SKFont FontOf(float size) =>
        new(Typeface, size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    private static byte[] ReadFont()
    {
        using var bytes = new MemoryStream();
        using Stream? stream = typeof(Lettering).Assembly.GetManifestResourceStream("DejaVuSans.ttf");
        stream?.CopyTo(bytes);
        return bytes.ToArray();
    }

    /// <summary>A subscript or a power.</summary>
    [GeneratedRegex(@"([_^]\{[^}]*\})")]
    private static partial Regex Script();

    [GeneratedRegex(@"[\p{Cc}\uFFFE\uFFFF]")]
    private static partial Regex Unprintable();

    /// <summary>The sentences of a note or a title end in a semicolon or a comma, and two spaces.</summary>
    [GeneratedRegex("(?<=[;,]  )")]
    private static partial Regex AfterSentence();

    /// <summary>A line does not break around an equals sign, or within a subscript.</summary>
    [GeneratedRegex(@"(?<=[^=] )(?![= ])(?![^{]*\})")]
    private static partial Regex BetweenWords();
}
