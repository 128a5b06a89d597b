using System.Text;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>Saves a chart in the format that its file's ending names.</summary>
internal static class PlotFile
{
    /// <summary>Pixels to a point: 1600 across fills a slide.</summary>
    private const float Zoom = 1.6f;

    /// <summary>Refuses a name that says no format, before any work is done.</summary>
    public static string Check(string path) => Ending(path) is ".png" or ".svg"
        ? path
        : throw new InputException($"{path} should end in .png or .svg");

    public static void Save(Chart chart, string path)
    {
        var painter = new ChartPainter(chart);
        byte[] bytes = Ending(Check(path)) == ".png" ? Png(painter) : Svg(painter);
        AtomicFile.Write(path, stream => stream.Write(bytes));
    }

    /// <summary>Saves a picture on which no result depends, and returns any trouble as a warning.</summary>
    public static string? TrySave(Func<Chart> draw, string path)
    {
        try
        {
            Save(draw(), path);
            return null;
        }
        catch (Exception error)
        {
            return $"{Path.GetFileName(path)} could not be drawn: {error.GetBaseException().Message}";
        }
    }

    private static string Ending(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static byte[] Png(ChartPainter painter)
    {
        using var surface = SKSurface.Create(new SKImageInfo(
            (int)(Zoom * ChartPainter.Width), (int)(Zoom * ChartPainter.Height), SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(Zoom);
        painter.Paint(surface.Canvas);
        using SKPixmap pixels = surface.PeekPixels();

        // Flat colours compress well without filters, and in a third of the time.
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 6))
            ?? throw new IOException("the picture could not be encoded");
        return png.ToArray();
    }

    private static byte[] Svg(ChartPainter painter)
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(ChartPainter.Width, ChartPainter.Height), stream))
        {
            painter.Paint(canvas);
        }

        // The text stays editable. A viewer that lacks the font gets a like one, and the view box lets it scale the picture.
        string family = $"font-family=\"{Lettering.Typeface.FamilyName}";
        return Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(stream.ToArray())
            .Replace(family, $"{family}, Verdana, sans-serif", StringComparison.Ordinal)
            .Replace("<svg ", $"<svg viewBox=\"0 0 {ChartPainter.Width} {ChartPainter.Height}\" ", StringComparison.Ordinal));
    }
}
