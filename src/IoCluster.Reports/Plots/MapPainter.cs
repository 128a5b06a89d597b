using ScottPlot;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>Draws the colours of a map and their bar. Each is one image, which has no seams and stays small.</summary>
internal static class MapPainter
{
    private const int Shades = 128;

    private static readonly ScottPlot.Colormaps.Viridis Colours = new();

    public static void Paint(SKCanvas canvas, ColourMap map, Ruler bar, ChartLayout layout, float pixelsPerUnit)
    {
        Color ColourOf(Patch patch) => patch.Colour is { } own
            ? Color.FromHex(own)
            : Colours.GetColor(bar.Fraction(map.Scale.Position(patch.Value)));
        IEnumerable<(Patch, Color)> cells = map.Patches.Select(patch => (patch, ColourOf(patch)));
        Raster(canvas, layout.Frame, layout.X, layout.Y, cells, pixelsPerUnit);

        SKRect area = layout.BarArea;
        var steps = new Ruler(Scale.Linear, 0, Shades, []);
        IEnumerable<(Patch, Color)> shades = Enumerable.Range(0, Shades)
            .Select(i => (new Patch(0, Shades, i, i + 1, 0), Colours.GetColor((i + 0.5) / Shades)));
        Raster(canvas, area, steps, steps, shades, pixelsPerUnit);

        using var ink = new SKPaint { Color = SKColor.Parse(Palette.Ink), StrokeWidth = 1.2f, IsStroke = true };
        foreach (Tick tick in bar.Numbered)
        {
            float level = area.Bottom - (area.Height * bar.Fraction(tick.Position));
            canvas.DrawLine(area.Right, level, area.Right + 6, level, ink);
        }
    }

    private static void Raster(
        SKCanvas canvas, SKRect area, Ruler x, Ruler y, IEnumerable<(Patch, Color)> patches, float pixelsPerUnit)
    {
        int columns = (int)(pixelsPerUnit * area.Width);
        int rows = (int)(pixelsPerUnit * area.Height);
        using var surface = SKSurface.Create(new SKImageInfo(columns, rows));
        using var paint = new SKPaint();
        using SKShader stripes = Stripes(6 * pixelsPerUnit);
        using var hatching = new SKPaint { Shader = stripes };
        using SKShader dots = Dots((int)(10 * pixelsPerUnit));
        using var dotting = new SKPaint { Shader = dots };
        surface.Canvas.Clear(SKColors.White);
        foreach ((Patch patch, Color colour) in patches)
        {
            // A cell gets at least one pixel each way, so that a narrow one does not vanish.
            float left = MathF.Round(columns * x.Fraction(patch.Left));
            float top = MathF.Round(rows * (1 - y.Fraction(patch.Top)));
            float right = Math.Max(left + 1, MathF.Round(columns * x.Fraction(patch.Right)));
            float bottom = Math.Max(top + 1, MathF.Round(rows * (1 - y.Fraction(patch.Bottom))));
            var cell = new SKRect(left, top, right, bottom);
            paint.Color = colour.ToSKColor();
            surface.Canvas.DrawRect(cell, paint);
            if (patch.Hatched)
            {
                surface.Canvas.DrawRect(cell, hatching);
            }

            if (patch.Dotted)
            {
                surface.Canvas.DrawRect(cell, dotting);
            }
        }

        using SKImage image = surface.Snapshot();
        canvas.DrawImage(image, area);
    }

    private static SKShader Stripes(float pitch)
    {
        SKColor stripe = SKColors.White.WithAlpha(170);
        SKColor[] colours = [stripe, stripe, SKColors.Transparent, SKColors.Transparent];
        return SKShader.CreateLinearGradient(
            new(0, 0), new(pitch, pitch), colours, [0, 0.15f, 0.2f, 1], SKShaderTileMode.Repeat);
    }

    /// <summary>White dots with a dark rim, which show on every colour of the map.</summary>
    private static SKShader Dots(int pitch)
    {
        using var tile = SKSurface.Create(new SKImageInfo(pitch, pitch));
        using var rim = new SKPaint { Color = SKColor.Parse(Palette.Ink), IsAntialias = true };
        using var middle = new SKPaint { Color = SKColors.White, IsAntialias = true };
        tile.Canvas.Clear(SKColors.Transparent);
        tile.Canvas.DrawCircle(pitch / 2f, pitch / 2f, 0.16f * pitch, rim);
        tile.Canvas.DrawCircle(pitch / 2f, pitch / 2f, 0.105f * pitch, middle);
        using SKImage image = tile.Snapshot();
        return image.ToShader(SKShaderTileMode.Repeat, SKShaderTileMode.Repeat);
    }
}
