using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace IoCluster.Reports.Plots;

/// <summary>Draws a chart. ScottPlot draws the frame, the lines and the markers.</summary>
internal sealed class ChartPainter(Chart chart, Sheet sheet, SKRect? alignWith = null)
{
    private const float LineWidth = 2.6f;

    /// <summary>Half a point on paper, the thinnest line that journals take.</summary>
    private const float ThinLine = 1.12f;

    private const float PanelHeight = 330;

    static ChartPainter() => Fonts.DefaultFontStyle = Lettering.Typeface;

    public ChartLayout Layout => field ??= new(chart, sheet, Below?.Layout.Frame ?? alignWith);

    /// <summary>The height of all panels.</summary>
    public float Height => Layout.Height + (Below?.Height ?? 0);

    /// <summary>The text of all panels.</summary>
    public IEnumerable<Caption> Captions => Layout.Captions.Concat(
        from caption in Below?.Captions ?? []
        select caption with { At = caption.At + new SKPoint(0, Layout.Height) });

    private ChartPainter? Below => field ??= chart.Below is { } panel
        ? new(panel, sheet with { Height = PanelHeight }, new ChartLayout(chart, sheet).Frame)
        : null;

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
        if (chart.Map is { } map && Layout.Bar is { } bar)
        {
            MapPainter.Paint(canvas, map, bar, Layout, Math.Max(2, sheet.PixelsPerUnit));
            plot.HideGrid();
        }

        foreach (Series series in chart.Series.OrderBy(IsBroken))
        {
            Add(plot, series);
        }

        Render(plot, canvas);
        PaintLegend(canvas);
        if (Below is not null)
        {
            using var restore = new SKAutoCanvasRestore(canvas);
            canvas.Translate(0, Layout.Height);
            Below.PaintShapes(canvas);
        }
    }

    /// <summary>
    /// Broken lines are drawn last. ScottPlot leaves their pattern on for later markers, and Skia's SVG complains.
    /// </summary>
    private static bool IsBroken(Series series) => series.Stroke is not (Stroke.None or Stroke.Solid);

    /// <summary>An empty, transparent plot whose data area is the given rectangle.</summary>
    private static Plot Frame(SKRect area, Ruler x, Ruler y)
    {
        var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;

        // A first render is always repeated, since its limits are new. On this canvas all would be there twice.
        plot.RenderManager.RenderFinished += (_, _) => plot.RenderManager.EnableRendering = false;
        plot.FigureBackground.Color = plot.DataBackground.Color = Colors.Transparent;
        plot.Layout.Fixed(new PixelRect(area.Left, area.Right, area.Bottom, area.Top));
        plot.Grid.MajorLineColor = Color.FromHex("#EBEBEB");
        plot.Grid.MajorLineWidth = ThinLine;
        plot.Axes.SetLimits(x.From, x.To, y.From, y.To);

        // ScottPlot ticks only the axes that something is plotted on, and a map's colours are painted past it.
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
        foreach (Dot dot in dots.Where(dot => y.Place(dot.Y + dot.Error) - y.Place(dot.Y) > 0.004 * (y.To - y.From)))
        {
            double foot = y.Place(dot.Y - dot.Error);
            double top = y.Place(dot.Y + dot.Error);
            Draw(plot, thin, [new(x.Place(dot.X), double.IsFinite(foot) ? foot : y.From), new(x.Place(dot.X), top)]);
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

        foreach ((Series series, SKPoint at) in Layout.Legend.OrderBy(entry => IsBroken(entry.Series)))
        {
            Coordinates[] ends = [new(at.X, -at.Y), new(at.X + ChartLayout.SampleWidth, -at.Y)];
            Draw(samples, series with { Marker = Marker.None }, ends);
        }

        Render(samples, canvas);
    }
}
