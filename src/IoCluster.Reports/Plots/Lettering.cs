using System.Text.RegularExpressions;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>
/// Text with subscripts and powers, which ScottPlot cannot set. The font travels inside the program, since containers and
/// cluster nodes often have none, and so that a figure looks the same everywhere.
/// </summary>
internal static partial class Lettering
{
    public static SKTypeface Typeface { get; } = Load();

    public static float Width(string text, float size) => Runs(text, size).Sum(run =>
    {
        using SKFont font = FontOf(run.Size);
        return font.MeasureText(run.Text);
    });

    /// <summary>Draws one line, smaller if it would be wider than <paramref name="room"/>.</summary>
    /// <param name="canvas">Where.</param>
    /// <param name="text">What.</param>
    /// <param name="at">A point on the baseline.</param>
    /// <param name="size">The height of the font.</param>
    /// <param name="anchor">Which point of the line that is: 0 for its start, 0.5 for its middle.</param>
    /// <param name="room">The greatest width.</param>
    /// <param name="upright">Whether it runs upwards.</param>
    public static void Write(
        this SKCanvas canvas, string text, SKPoint at, float size,
        float anchor = 0, float room = float.MaxValue, bool upright = false)
    {
        size *= Math.Min(1, room / Width(text, size));
        using var paint = new SKPaint { Color = SKColor.Parse(Palette.Ink), IsAntialias = true };
        canvas.Save();
        canvas.Translate(at);
        canvas.RotateDegrees(upright ? -90 : 0);
        float x = -anchor * Width(text, size);
        foreach ((string run, float runSize, float drop) in Runs(text, size))
        {
            using SKFont font = FontOf(runSize);
            canvas.DrawText(run, x, drop, font, paint);
            x += font.MeasureText(run);
        }

        canvas.Restore();
    }

    private static SKFont FontOf(float size) =>
        new(Typeface, size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    private static IEnumerable<(string Text, float Size, float Drop)> Runs(string text, float size) =>
        Script().Split(text).Where(run => run.Length > 0).Select(run => run is ['_' or '^', '{', .., '}']
            ? (run[2..^1], 0.72f * size, (run[0] == '_' ? 0.22f : -0.38f) * size)
            : (run, size, 0));

    private static SKTypeface Load()
    {
        using Stream? stream = typeof(Lettering).Assembly.GetManifestResourceStream("DejaVuSans.ttf");
        using SKData data = SKData.Create(stream);
        return SKTypeface.FromData(data) ?? throw new IOException("the built-in font could not be read");
    }

    [GeneratedRegex(@"([_^]\{[^}]*\})")]
    private static partial Regex Script();
}
