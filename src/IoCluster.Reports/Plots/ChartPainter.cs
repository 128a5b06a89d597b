using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>Draws a chart. ScottPlot draws the frame, the lines and the markers.</summary>
internal sealed class ChartPainter
{
    private const float LineWidth = 2.6f;

    /// <summary>Half a point on paper, the thinnest line that journals take.</summary>
    private const float ThinLine = 1.12f;

    private const float PanelHeight = 330;

    /// <summary>An error bar below this share of the axis would be hidden by its own line, and is left out.</summary>
    private const double ShortestErrorBar = 0.004;

    private readonly Chart _chart;
    private readonly Sheet _sheet;
    private readonly ChartPainter? _below;

    static ChartPainter() => Fonts.DefaultFontStyle = Lettering.Typeface;

    public ChartPainter(Chart chart, Sheet sheet, SKRect? alignWith = null)
    {
        _chart = chart;
        _sheet = sheet;
        if (chart.Below is { } panel)
        {
            // Each of the two frames is narrowed to the other, so that their sides line up.
            SKRect frameAlone = new ChartLayout(chart, sheet).Frame;
            _below = new ChartPainter(panel, sheet with { Height = PanelHeight }, frameAlone);
        }

        Layout = new ChartLayout(chart, sheet, _below?.Layout.Frame ?? alignWith);
    }

    public ChartLayout Layout { get; }

    /// <summary>The height of all panels.</summary>
    public float Height => Layout.Height + (_below?.Height ?? 0);

    /// <summary>The text of all panels.</summary>
    public IEnumerable<Caption> Captions => Layout.Captions.Concat(_below?.Captions.Select(MovedBelow) ?? []);

    public void Paint(SKCanvas canvas)
    {
        PaintShapes(canvas);
        foreach (Caption caption in Captions)
        {
            canvas.Write(caption);
        }
    }

    /// <summary>Everything but the text.</summary>
    public void PaintShapes(SKCanvas canvas)
    {
        using var white = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(0, 0, Layout.Width + 1, Layout.Height + 1, white);
        using Plot plot = Frame(Layout.Frame, Layout.X, Layout.Y);
        if (_chart.Map is { } map && Layout.Bar is { } bar)
        {
            MapPainter.Paint(canvas, map, bar, Layout, Math.Max(2, _sheet.PixelsPerUnit));
            plot.HideGrid();
        }

        // Broken lines come last. ScottPlot leaves their pattern on for later markers, and Skia's SVG then complains.
        foreach (Series series in _chart.Series.OrderBy(series => series.IsBroken))
        {
            Add(plot, series);
        }

        Render(plot, canvas);
        PaintLegend(canvas);
        if (_below is not null)
        {
            using var restore = new SKAutoCanvasRestore(canvas);
            canvas.Translate(0, Layout.Height);
            _below.PaintShapes(canvas);
        }
    }

    /// <summary>An empty, transparent plot whose data area is the given rectangle.</summary>
    private static Plot Frame(SKRect area, Ruler x, Ruler y)
    {
        var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;

        // ScottPlot repeats a first render, since its limits are new. On this canvas everything would be drawn twice.
        plot.RenderManager.RenderFinished += (_, _) => plot.RenderManager.EnableRendering = false;
        plot.FigureBackground.Color = plot.DataBackground.Color = Colors.Transparent;
        plot.Layout.Fixed(new PixelRect(area.Left, area.Right, area.Bottom, area.Top));
        plot.Grid.MajorLineColor = Color.FromHex("#EBEBEB");
        plot.Grid.MajorLineWidth = ThinLine;
        plot.Axes.SetLimits(x.From, x.To, y.From, y.To);

        // ScottPlot ticks only the axes that something is plotted on, and it does not paint a map's colours.
        plot.Add.Marker(0, 0, MarkerShape.None);
        Mark(plot.Axes.Bottom, x);
        Mark(plot.Axes.Left, y);
        foreach (IAxis axis in plot.Axes.GetAxes())
        {
            axis.FrameLineStyle.Hairline = axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
            axis.FrameLineStyle.Width = axis.MajorTickStyle.Width = axis.MinorTickStyle.Width = ThinLine;
        }

        return plot;
    }

    private static void Mark(IAxis axis, Ruler ruler)
    {
        // The numbers are left out here, since they are among the layout's captions.
        Tick[] ticks = [.. ruler.Ticks.Select(tick => new Tick(tick.Position, "", tick.IsMajor))];
        axis.TickGenerator = new NumericManual(ticks);
        axis.MajorTickStyle.Length = 7;
        axis.MinorTickStyle.Length = 3.5f;
    }

    private static void Draw(Plot plot, Series series, Coordinates[] points)
    {
        var line = plot.Add.Scatter(points, Color.FromHex(series.Colour));
        float width = series.IsGuide ? 0.7f * LineWidth : LineWidth;
        line.LineWidth = series.Stroke == Stroke.None ? 0 : width;
        line.LinePattern = series.Stroke switch
        {
            Stroke.Dashed => new LinePattern([8, 6], 0, "dashed"),
            Stroke.Dotted => new LinePattern([2.5f, 4], 0, "dotted"),
            Stroke.DashDotted => new LinePattern([13, 5, 2.5f, 5], 0, "dash-dotted"),
            _ => LinePattern.Solid,
        };
        line.MarkerShape = series.Marker switch
        {
            Marker.Filled => MarkerShape.FilledCircle,
            Marker.Open => MarkerShape.OpenCircle,
            Marker.Diamond => MarkerShape.OpenDiamond,
            Marker.Patch => MarkerShape.FilledSquare,
            Marker.Square => MarkerShape.OpenSquare,
            Marker.Triangle => MarkerShape.OpenTriangleUp,
            Marker.Wedge => MarkerShape.OpenTriangleDown,
            Marker.Cross => MarkerShape.Eks,
            _ => MarkerShape.None,
        };
        line.MarkerSize = series.Marker switch
        {
            Marker.None => 0,
            Marker.Filled => 8,
            Marker.Open => 13,
            Marker.Diamond => 15,
            Marker.Patch => 20,
            _ => 10,
        };
        line.MarkerLineWidth = series.Marker is Marker.None or Marker.Filled or Marker.Patch ? 0 : 1.5f;
    }

    private Caption MovedBelow(Caption caption) => caption with { At = caption.At + new SKPoint(0, Layout.Height) };

    private void Render(Plot plot, SKCanvas canvas) =>
        plot.Render(canvas, (int)Math.Ceiling(Layout.Width), (int)Math.Ceiling(Layout.Height));

    private void Add(Plot plot, Series series)
    {
        Ruler x = Layout.X;
        Ruler y = Layout.Y;
        Dot[] dots = [.. series.Dots.Where(dot => double.IsFinite(x.Place(dot.X) + y.Place(dot.Y)))];
        if (dots.Length > 0)
        {
            Draw(plot, series, [.. dots.Select(dot => new Coordinates(x.Place(dot.X), y.Place(dot.Y)))]);
        }

        var thin = new Series("", [], series.Colour) { IsGuide = true };
        foreach (Dot dot in dots)
        {
            double top = y.Place(dot.Y + dot.Error);
            if (top - y.Place(dot.Y) > ShortestErrorBar * (y.To - y.From))
            {
                // On a logarithmic axis, a bar that reaches below 0 ends at the frame.
                double foot = y.Place(dot.Y - dot.Error);
                double across = x.Place(dot.X);
                Draw(plot, thin, [new(across, double.IsFinite(foot) ? foot : y.From), new(across, top)]);
            }
        }
    }

    /// <summary>The samples are drawn in a plot without a frame, whose coordinates are those of the sheet.</summary>
    private void PaintLegend(SKCanvas canvas)
    {
        var across = new Ruler(Scale.Linear, 0, Layout.Width, []);
        var up = new Ruler(Scale.Linear, -Layout.Height, 0, []);
        using Plot samples = Frame(SKRect.Create(Layout.Width, Layout.Height), across, up);
        samples.Axes.FrameWidth(0);
        foreach ((Series series, SKPoint at) in Layout.Legend)
        {
            Draw(samples, series with { Stroke = Stroke.None }, [new(at.X + (ChartLayout.SampleWidth / 2), -at.Y)]);
        }

        foreach ((Series series, SKPoint at) in Layout.Legend.OrderBy(entry => entry.Series.IsBroken))
        {
            Coordinates[] ends = [new(at.X, -at.Y), new(at.X + ChartLayout.SampleWidth, -at.Y)];
            Draw(samples, series with { Marker = Marker.None }, ends);
        }

        Render(samples, canvas);
    }
}
