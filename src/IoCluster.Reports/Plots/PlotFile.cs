using System.Buffers.Binary;
using System.IO.Hashing;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>Saves a chart in the format that its file's ending names.</summary>
internal static class PlotFile
{
    /// <summary>Refuses a name that says no format, before any work is done.</summary>
    public static string Check(string path) => Ending(path) is ".png" or ".svg" or ".pdf"
        ? path
        : throw new InputException($"{path} should end in .png, .svg or .pdf");

    public static void Save(Chart chart, string path, Sheet? sheet = null)
    {
        sheet ??= Sheet.Slide;
        var painter = new ChartPainter(chart, sheet);
        byte[] bytes = Ending(Check(path)) switch
        {
            ".png" => Png(painter, sheet),
            ".pdf" => Pdf(painter, sheet, chart.Title),
            _ => SvgFile.Encode(painter, sheet),
        };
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

    /// <summary>The letters that such a file would show as boxes. The viewer of an SVG has more fonts.</summary>
    public static string LackingLetters(Chart chart, string path)
    {
        string legend = string.Concat(chart.Series.Select(series => series.Label));
        return Ending(path) == ".svg" ? "" : Lettering.Lacking(chart.Title + chart.Note + legend);
    }

    private static string Ending(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static byte[] Png(ChartPainter painter, Sheet sheet)
    {
        int columns = (int)Math.Round(sheet.PixelsPerUnit * painter.Layout.Width);
        int rows = (int)Math.Round(sheet.PixelsPerUnit * painter.Height);
        using var surface = SKSurface.Create(new SKImageInfo(columns, rows, SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(sheet.PixelsPerUnit);
        painter.Paint(surface.Canvas);
        using SKPixmap pixels = surface.PeekPixels();

        // Flat colours compress well without filters, and in a third of the time.
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 6))
            ?? throw new IOException("the picture could not be encoded");
        double pixelsPerMetre = sheet.PixelsPerUnit / sheet.PointsPerUnit * 72 / 0.0254;
        return sheet.IsForPrint ? WithDensity(png.AsSpan(), (int)Math.Round(pixelsPerMetre)) : png.ToArray();
    }

    /// <summary>Adds the chunk pHYs, from which LaTeX and word processors take the size on paper.</summary>
    private static byte[] WithDensity(ReadOnlySpan<byte> png, int pixelsPerMetre)
    {
        const int HeaderLength = 33;
        const byte InMetres = 1;
        static byte[] BigEndian(uint number)
        {
            byte[] bytes = new byte[4];
            BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
            return bytes;
        }

        byte[] density = BigEndian((uint)pixelsPerMetre);
        byte[] content = [.. density, .. density, InMetres];
        byte[] named = [.. "pHYs"u8, .. content];
        byte[] chunk = [.. BigEndian((uint)content.Length), .. named, .. BigEndian(Crc32.HashToUInt32(named))];
        return [.. png[..HeaderLength], .. chunk, .. png[HeaderLength..]];
    }

    private static byte[] Pdf(ChartPainter painter, Sheet sheet, string title)
    {
        // Skia rounds a page to whole dots, which at the usual 72 to the inch would miss the size that was asked for.
        SKDocumentPdfMetadata about = SKDocumentPdfMetadata.Default with
        {
            Title = string.Concat(Lettering.Spans(title, 1).Select(span => span.Text)),
            Creator = $"iocluster {ProgramVersion.Text}",
            RasterDpi = 720,
        };
        float scale = sheet.PointsPerUnit;
        using var stream = new MemoryStream();
        using (SKDocument document = SKDocument.CreatePdf(stream, about))
        {
            SKCanvas canvas = document.BeginPage(scale * painter.Layout.Width, scale * painter.Height);
            canvas.Scale(scale);
            painter.Paint(canvas);
            document.EndPage();
            document.Close();
        }

        return stream.ToArray();
    }
}
