using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>Draws a chart. ScottPlot fills the frame. The legend stands beside it, where it can cover nothing.</summary>
internal sealed class ChartPainter
{
    // In points of the SVG. The letters are large enough for a slide.
    public const int Width = 1000;
    public const int Height = 620;
    private const float TitleSize = 23;
    private const float LabelSize = 22;
    private const float TickSize = 18;
    private const float LegendSize = 18;
    private const float NoteSize = 14;
    private const float LineWidth = 2.6f;
    private const float SampleWidth = 40;
    private const float BarWidth = 22;

    private static readonly ScottPlot.Colormaps.Viridis Colours = new();

    private readonly Chart _chart;
    private readonly Ruler _x;
    private readonly Ruler _y;
    private readonly Ruler? _bar;
    private readonly Series[] _legend;
    private readonly PixelRect _frame;
    private readonly float _legendLeft;

    static ChartPainter() => Fonts.DefaultFontStyle = Lettering.Typeface;

    public ChartPainter(Chart chart)
    {
        _chart = chart;
        Dot[] dots = [.. chart.Series.Where(series => !series.IsGuide).SelectMany(series => series.Dots)];
        IReadOnlyList<Patch> patches = chart.Map?.Patches ?? [];
        Ruler Measure(ChartAxis axis, IEnumerable<double> values, IEnumerable<double> edges, double margin) =>
            axis.Ends is (var from, var to) ? Ruler.Over(axis.Scale, [axis.Scale.Position(from), axis.Scale.Position(to)], 0)
            : patches.Count > 0 ? Ruler.Over(axis.Scale, edges, 0)
            : Ruler.Over(axis.Scale, values.Select(axis.Scale.Position), margin);
        _x = Measure(chart.X, dots.Select(dot => dot.X), patches.SelectMany(patch => new[] { patch.Left, patch.Right }), 0.02);

        // An error bar is kept in the frame, unless it is so long that it would squash the curves.
        static double[] Reach(Dot dot) => dot.Error < Math.Abs(dot.Y) / 2 ? [dot.Y - dot.Error, dot.Y + dot.Error] : [dot.Y];
        _y = Measure(chart.Y, dots.SelectMany(Reach), patches.SelectMany(patch => new[] { patch.Bottom, patch.Top }), 0.05);
        _bar = chart.Map is { } map ? Ruler.Over(map.Scale, patches.Select(patch => map.Scale.Position(patch.Value)), 0) : null;
        _legend = [.. chart.Series.Where(series => series.Label.Length > 0)];

        static float EntryWidth(Series series) => SampleWidth + 30 + Lettering.Width(series.Label, LegendSize);
        float legendWidth = _legend.Select(EntryWidth).DefaultIfEmpty(20).Max();
        _legendLeft = Width - Math.Min(legendWidth, 0.38f * Width) + 4;
        float barRoom = _bar is null ? 0 : BarWidth + 62 + _bar.LabelWidth;
        _frame = new PixelRect(62 + _y.LabelWidth, _legendLeft - 22 - barRoom, Height - (chart.Note.Length > 0 ? 98 : 76), 54);
    }

    public void Paint(SKCanvas canvas)
    {
        using var white = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(0, 0, Width, Height, white);
        using Plot plot = Frame(_frame, _x, _y);
        if (_chart.Map is { } map && _bar is { } bar)
        {
            PaintMap(canvas, map, bar);
            plot.HideGrid();
        }

        foreach (Series series in _chart.Series.OrderBy(IsBroken))
        {
            Add(plot, series);
        }

        plot.Render(canvas, Width, Height);
        canvas.Write(_chart.Title, new(Width / 2, 34), TitleSize, 0.5f, Width - 30);
        canvas.Write(_chart.X.Label, new(_frame.HorizontalCenter, _frame.Bottom + 60), LabelSize, 0.5f, _frame.Width);
        canvas.Write(_chart.Y.Label, new(32, _frame.VerticalCenter), LabelSize, 0.5f, _frame.Height, upright: true);
        (float baseline, float size) = _chart.IsEmpty ? (_frame.VerticalCenter, LabelSize) : (Height - 12, NoteSize);
        canvas.Write(_chart.Note, new(_chart.IsEmpty ? _frame.HorizontalCenter : Width / 2, baseline), size, 0.5f, Width - 130);
        PaintLegend(canvas);
    }

    /// <summary>
    /// Broken lines are drawn last. ScottPlot leaves their pattern on for later markers, and Skia's SVG complains of it.
    /// </summary>
    private static bool IsBroken(Series series) => series.Stroke is Stroke.Dashed or Stroke.Dotted;

    /// <summary>An empty, transparent plot whose data area is the given rectangle.</summary>
    private static Plot Frame(PixelRect area, Ruler? x, Ruler? y)
    {
        var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;

        // A first render is always repeated, since its limits are new. On a canvas that is not cleared, all would be there twice.
        plot.RenderManager.RenderFinished += (_, _) => plot.RenderManager.EnableRendering = false;
        plot.FigureBackground.Color = plot.DataBackground.Color = Colors.Transparent;
        plot.Layout.Fixed(area);
        plot.Grid.MajorLineColor = Colors.Black.WithAlpha(0.08);
        plot.Axes.SetLimits(x?.From ?? 0, x?.To ?? 1, y?.From ?? 0, y?.To ?? 1);

        // ScottPlot ticks only the axes that something is plotted on, and a map's colours are painted past it.
        plot.Add.Marker(0, 0, MarkerShape.None);
        Mark(plot.Axes.Bottom, x);
        Mark(plot.Axes.Left, y);
        return plot;
    }

    private static void Mark(IAxis axis, Ruler? ruler)
    {
        axis.TickGenerator = new NumericManual(
            [.. (ruler?.Ticks ?? []).Select(tick => new Tick(tick.Position, tick.Label, tick.Label.Length > 0))]);
        axis.TickLabelStyle.FontSize = TickSize;
        axis.TickLabelStyle.OffsetY = 4;
        axis.TickLabelStyle.ForeColor = Color.FromHex(Palette.Ink);
        (axis.MajorTickStyle.Length, axis.MinorTickStyle.Length) = (7, 3.5f);
    }

    private static void Draw(Plot plot, Series series, Coordinates[] points)
    {
        var line = plot.Add.Scatter(points, Color.FromHex(series.Colour));
        line.LineWidth = series.Stroke == Stroke.None ? 0 : series.IsGuide ? 0.7f * LineWidth : LineWidth;
        line.LinePattern = series.Stroke switch
        {
            Stroke.Dashed => new LinePattern([8, 6], 0, "dashed"),
            Stroke.Dotted => new LinePattern([2.5f, 4], 0, "dotted"),
            _ => LinePattern.Solid,
        };
        (line.MarkerShape, line.MarkerSize) = series.Marker switch
        {
            Marker.Filled => (MarkerShape.FilledCircle, 8),
            Marker.Open => (MarkerShape.OpenCircle, 13),
            Marker.Diamond => (MarkerShape.OpenDiamond, 15),
            Marker.Patch => (MarkerShape.FilledSquare, 20),
            _ => (MarkerShape.None, 0),
        };
        line.MarkerLineWidth = series.Marker is Marker.Open or Marker.Diamond ? 1.5f : 0;
    }

    private void Add(Plot plot, Series series)
    {
        Dot[] dots = [.. series.Dots.Where(dot => double.IsFinite(_x.Place(dot.X)) && double.IsFinite(_y.Place(dot.Y)))];
        if (dots.Length > 0)
        {
            Draw(plot, series, [.. dots.Select(dot => new Coordinates(_x.Place(dot.X), _y.Place(dot.Y)))]);
        }

        foreach (Dot dot in dots.Where(dot => _y.Place(dot.Y + dot.Error) - _y.Place(dot.Y) > 0.004 * (_y.To - _y.From)))
        {
            (double x, double foot, double top) = (_x.Place(dot.X), _y.Place(dot.Y - dot.Error), _y.Place(dot.Y + dot.Error));
            var thin = new Series("", [], series.Colour) { IsGuide = true };
            Draw(plot, thin, [new(x, double.IsFinite(foot) ? foot : _y.From), new(x, top)]);
        }
    }

    private void PaintLegend(SKCanvas canvas)
    {
        float pitch = Math.Min(31, _frame.Height / Math.Max(1, _legend.Length));
        using Plot samples = Frame(new PixelRect(_legendLeft, _legendLeft + SampleWidth, _frame.Bottom, _frame.Top), null, null);
        samples.Axes.FrameWidth(0);
        foreach ((int index, Series series) in _legend.Index().OrderBy(entry => IsBroken(entry.Item)))
        {
            float depth = (index + 0.5f) * pitch, left = _legendLeft + SampleWidth + 10;
            double y = 1 - (depth / _frame.Height);

            // The ends of the sample lie outside its frame, so only the middle shows a marker.
            Draw(samples, series, [new(-1, y), new(0.5, y), new(2, y)]);
            canvas.Write(series.Label, new(left, _frame.Top + depth + 6), LegendSize, room: Width - left - 8);
        }

        samples.Render(canvas, Width, Height);
    }

    private void PaintMap(SKCanvas canvas, ColourMap map, Ruler bar)
    {
        const int Shades = 128;
        Color ColourOf(Patch patch) =>
            patch.Colour is { } own ? Color.FromHex(own) : Colours.GetColor(bar.Fraction(map.Scale.Position(patch.Value)));
        Raster(canvas, _frame, _x, _y, map.Patches.Select(patch => (patch, ColourOf(patch))));

        var area = new PixelRect(_frame.Right + 20, _frame.Right + 20 + BarWidth, _frame.Bottom, _frame.Top);
        Ruler shades = Ruler.Over(Scale.Linear, [0, Shades], 0);
        Raster(canvas, area, shades, shades, Enumerable.Range(0, Shades).Select(i =>
            (new Patch(0, Shades, i, i + 1, 0), Colours.GetColor((i + 0.5) / Shades))));
        foreach ((double position, string label) in bar.Ticks.Where(tick => tick.Label.Length > 0))
        {
            float baseline = area.Bottom - (area.Height * (float)bar.Fraction(position)) + 5;
            canvas.Write($"– {label}", new(area.Right, baseline), TickSize);
        }

        canvas.Write(map.Label, new(_legendLeft - 20, _frame.VerticalCenter), LabelSize, 0.5f, _frame.Height, upright: true);
    }

    /// <summary>Patches go into one image, which has no seams and keeps an SVG small.</summary>
    private static void Raster(SKCanvas canvas, PixelRect area, Ruler x, Ruler y, IEnumerable<(Patch, Color)> patches)
    {
        (int columns, int rows) = (2 * (int)area.Width, 2 * (int)area.Height);
        using var surface = SKSurface.Create(new SKImageInfo(columns, rows));
        using var paint = new SKPaint();
        SKColor stripe = SKColors.White.WithAlpha(170), clear = SKColors.Transparent;
        using var stripes = SKShader.CreateLinearGradient(
            new(0, 0), new(12, 12), [stripe, stripe, clear, clear], [0, 0.15f, 0.2f, 1], SKShaderTileMode.Repeat);
        using var hatching = new SKPaint { Shader = stripes };
        using SKShader dots = Dots();
        using var dotting = new SKPaint { Shader = dots };
        surface.Canvas.Clear(SKColors.White);
        foreach ((Patch patch, Color colour) in patches)
        {
            var cell = new SKRect(
                columns * (float)x.Fraction(patch.Left), rows * (1 - (float)y.Fraction(patch.Top)),
                columns * (float)x.Fraction(patch.Right), rows * (1 - (float)y.Fraction(patch.Bottom)));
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
        canvas.DrawImage(image, area.ToSKRect());
    }

    /// <summary>White dots with a dark rim, which show on every colour of the map.</summary>
    private static SKShader Dots()
    {
        const int Pitch = 20;
        using var tile = SKSurface.Create(new SKImageInfo(Pitch, Pitch));
        using var rim = new SKPaint { Color = SKColor.Parse(Palette.Ink), IsAntialias = true };
        using var middle = new SKPaint { Color = SKColors.White, IsAntialias = true };
        tile.Canvas.Clear(SKColors.Transparent);
        tile.Canvas.DrawCircle(Pitch / 2f, Pitch / 2f, 3.2f, rim);
        tile.Canvas.DrawCircle(Pitch / 2f, Pitch / 2f, 2.1f, middle);
        using SKImage image = tile.Snapshot();
        return image.ToShader(SKShaderTileMode.Repeat, SKShaderTileMode.Repeat);
    }

    /// <summary>The part of a scale that is shown.</summary>
    private sealed record Ruler(Scale Scale, double From, double To, (double Position, string Label)[] Ticks)
    {
        public float LabelWidth => Ticks.Select(tick => Lettering.Width(tick.Label, TickSize)).DefaultIfEmpty().Max();

        public static Ruler Over(Scale scale, IEnumerable<double> positions, double margin)
        {
            double[] finite = [.. positions.Where(double.IsFinite)];
            if (finite.Length == 0)
            {
                return new(scale, 0, 1, []);
            }

            // Values that differ only by rounding are shown as the constant that they are.
            (double from, double to) = (finite.Min(), finite.Max());
            double size = Math.Max(Math.Abs(from), Math.Abs(to));
            double room = size < 1e-290 ? 1 : to - from > 1e-8 * size ? margin * (to - from) : 0.1 * size;
            return new(scale, from - room, to + room, [.. scale.Ticks(from - room, to + room)]);
        }

        public double Fraction(double position) => (position - From) / (To - From);

        /// <summary>A value's position. One that is far outside is pulled in, since Skia drops a line that is too long.</summary>
        public double Place(double value) => Scale.Position(value) is var position && double.IsFinite(position)
            ? Math.Clamp(position, From - (20 * (To - From)), To + (20 * (To - From)))
            : double.NaN;
    }
}
