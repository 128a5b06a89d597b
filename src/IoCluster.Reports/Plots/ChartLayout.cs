using IoCluster.Sweeps.Input;
using SkiaSharp;
using Tick = ScottPlot.Tick;

namespace IoCluster.Reports.Plots;

/// <summary>
/// Where everything of a chart goes on a sheet. The legend stands beside the frame, or below it on a narrow sheet, so
/// it covers nothing. Long texts take more lines and keep their size.
/// </summary>
internal sealed class ChartLayout
{
    public const float SampleWidth = 40;
    private const float BarWidth = 22;
    private const float Margin = 8;
    private const float LineSpacing = 1.3f;
    private const float LegendPitch = LineSpacing * Sheet.LegendSize;
    private const float SmallestFrame = 100;

    private readonly Chart _chart;
    private readonly Sheet _sheet;
    private readonly List<Caption> _captions = [];

    /// <param name="chart">What is drawn.</param>
    /// <param name="sheet">What it is drawn on.</param>
    /// <param name="alignWith">Another panel's frame. This frame reaches no further to either side.</param>
    public ChartLayout(Chart chart, Sheet sheet, SKRect? alignWith = null)
    {
        _chart = chart;
        _sheet = sheet;
        List<string> title = Lettering.Wrap(chart.Title, sheet.TitleSize, TextWidth);
        List<string> note = chart.IsEmpty ? [] : Lettering.Wrap(chart.Note, sheet.NoteSize, TextWidth);

        // From the top there are the title, the frame, the axis, the legend if it is not beside them, and the note.
        float top = (2 * Margin) + (title.Count * LineSpacing * sheet.TitleSize);
        float axisHeight = 14 + Sheet.TickSize + (LineSpacing * sheet.LabelSize) + Margin;
        float noteHeight = (note.Count * LineSpacing * sheet.NoteSize) + Margin;
        float usualFrameHeight = Math.Min(0.58f * Width, 440);
        float freeHeight = sheet.Height is { } height ? height - top - axisHeight - noteHeight : usualFrameHeight;
        LegendShape legend = ShapeLegend(freeHeight);
        float frameHeight = sheet.Height is null ? usualFrameHeight : freeHeight - legend.HeightBelow;
        float bottom = top + frameHeight;
        Height = bottom + axisHeight + legend.HeightBelow + noteHeight;

        // The numbers on the upright axes come first, since their widths decide what is left for the frame.
        (Ruler x, Ruler y, Ruler? bar) = Rulers(chart);
        Y = y.Along(frameHeight, isUpright: true);
        Bar = bar?.Along(frameHeight, isUpright: true);
        Frame = FrameBetween(top, bottom, x.LabelWidth, legend, alignWith);
        X = x.Along(Frame.Width, isUpright: false);
        BarArea = SKRect.Create(Frame.Right + 14, top, BarWidth, frameHeight);
        Legend = PlaceLegend(legend, frameHeight, belowAxis: bottom + axisHeight);

        WriteAxes();
        WriteLines(title, Margin, sheet.TitleSize);
        WriteLines(note, Height - noteHeight, sheet.NoteSize);
        WriteLegend();
        if (chart.IsEmpty)
        {
            // The note says why there is nothing to see, so it stands in the empty frame.
            List<string> reason = Lettering.Wrap(chart.Note, sheet.LabelSize, Frame.Width - (2 * Margin));
            WriteLines(reason, Frame.MidY - (reason.Count * sheet.LabelSize), sheet.LabelSize, Frame.MidX);
        }
    }

    public float Width => _sheet.Width;

    public float Height { get; }

    public SKRect Frame { get; }

    public Ruler X { get; }

    public Ruler Y { get; }

    /// <summary>The scale of a map's colours.</summary>
    public Ruler? Bar { get; }

    public SKRect BarArea { get; }

    /// <summary>Each entry, with the left end of its sample.</summary>
    public IReadOnlyList<(Series Series, SKPoint Sample)> Legend { get; }

    /// <summary>All text of the picture.</summary>
    public IEnumerable<Caption> Captions => _captions.Where(caption => caption.Text.Length > 0);

    private float TextWidth => Width - (2 * Margin);

    private static float EntryWidth(Series series) =>
        SampleWidth + 10 + Lettering.Width(series.Label, Sheet.LegendSize) + (2 * Margin);

    private static (Ruler X, Ruler Y, Ruler? Bar) Rulers(Chart chart)
    {
        Dot[] dots = [.. chart.Series.Where(series => !series.IsGuide).SelectMany(series => series.Dots)];
        IReadOnlyList<Patch> patches = chart.Map?.Patches ?? [];
        Ruler Measure(ChartAxis axis, IEnumerable<double> values, Func<Patch, double[]> edges, double margin)
        {
            if (axis.Ends is { } ends)
            {
                return Ruler.Over(axis.Scale, [axis.Scale.Position(ends.From), axis.Scale.Position(ends.To)], 0);
            }

            if (patches.Count > 0)
            {
                return Ruler.Over(axis.Scale, patches.SelectMany(edges), 0);
            }

            return Ruler.Over(axis.Scale, values.Select(axis.Scale.Position), margin);
        }

        // An error bar is kept in the frame, unless it is so long that it would squash the curves.
        static double[] Reach(Dot dot) =>
            dot.Error < Math.Abs(dot.Y) / 2 ? [dot.Y - dot.Error, dot.Y + dot.Error] : [dot.Y];
        Ruler x = Measure(chart.X, dots.Select(dot => dot.X), patch => [patch.Left, patch.Right], 0.02);
        Ruler y = Measure(chart.Y, dots.SelectMany(Reach), patch => [patch.Bottom, patch.Top], 0.05);
        if (chart.Map is not { } map)
        {
            return (x, y, null);
        }

        return (x, y, Ruler.Over(map.Scale, patches.Select(patch => map.Scale.Position(patch.Value)), 0));
    }

    private LegendShape ShapeLegend(float freeHeight)
    {
        Series[] entries = [.. _chart.Series.Where(series => series.Label.Length > 0)];
        float entryWidth = entries.Select(EntryWidth).DefaultIfEmpty().Max();
        bool hasWidthToSpare = Width >= 750 && entryWidth <= 0.42f * Width;
        bool isBeside = hasWidthToSpare && entries.Length * LegendPitch <= freeHeight;
        int columns = isBeside ? 1 : Math.Clamp((int)(Width / entryWidth), 1, Math.Max(1, entries.Length));
        return new LegendShape(entries, entryWidth, columns, isBeside);
    }

    /// <summary>The frame takes the width that the numbers, the colour bar and the legend leave.</summary>
    private SKRect FrameBetween(float top, float bottom, float xLabelWidth, LegendShape legend, SKRect? alignWith)
    {
        float labelHeight = LineSpacing * _sheet.LabelSize;
        float left = Margin + labelHeight + Margin + Y.LabelWidth + 11;
        float barRoom = Bar is null ? 0 : BarWidth + 14 + Bar.LabelWidth + labelHeight + Margin;

        // Half of the last number on the horizontal axis may reach beyond the frame.
        float overhang = Bar is null ? Math.Max(20, xLabelWidth / 2) : 14;
        float right = Width - legend.WidthBeside - overhang - barRoom;
        if (alignWith is { } other)
        {
            left = Math.Max(left, other.Left);
            right = Math.Min(right, other.Right);
        }

        var frame = new SKRect(left, top, right, bottom);
        if (frame.Width < SmallestFrame || frame.Height < SmallestFrame)
        {
            throw new InputException(
                "--size: the texts and the legend leave no room for the curves. Give a larger size, or a width alone");
        }

        return frame;
    }

    private (Series Series, SKPoint Sample)[] PlaceLegend(LegendShape legend, float frameHeight, float belowAxis)
    {
        SKPoint corner;
        float pitch;
        if (legend.IsBeside)
        {
            corner = new SKPoint(Width - legend.EntryWidth, Frame.Top);
            pitch = Math.Min(31, frameHeight / Math.Max(1, legend.Lines));
        }
        else
        {
            float spareWidth = Width - (legend.Columns * legend.EntryWidth);
            corner = new SKPoint(Math.Max(Margin, (spareWidth / 2) + Margin), belowAxis);
            pitch = LegendPitch;
        }

        SKPoint SampleOf(int entry)
        {
            int column = entry / legend.Lines;
            int line = entry % legend.Lines;
            return corner + new SKPoint(column * legend.EntryWidth, (line + 0.5f) * pitch);
        }

        return [.. legend.Entries.Select((series, entry) => (series, SampleOf(entry)))];
    }

    private void WriteAxes()
    {
        void Number(Tick tick, float x, float y, SKTextAlign align) =>
            _captions.Add(new Caption(tick.Label, new SKPoint(x, y), Sheet.TickSize, align));
        float Level(Ruler ruler, double position) =>
            Frame.Bottom - (Frame.Height * ruler.Fraction(position)) + (0.36f * Sheet.TickSize);
        void Upright(string label, float x)
        {
            var middle = new SKPoint(x, Frame.MidY);
            var caption = new Caption(label, middle, _sheet.LabelSize, SKTextAlign.Center, IsUpright: true);
            float toNearerEdge = Math.Min(Frame.MidY, Height - Frame.MidY);
            _captions.Add(caption.Within(2 * toNearerEdge));
        }

        float numbersAt = Frame.Bottom + 10 + Sheet.TickSize;
        foreach (Tick tick in X.Numbered)
        {
            Number(tick, Frame.Left + (Frame.Width * X.Fraction(tick.Position)), numbersAt, SKTextAlign.Center);
        }

        foreach (Tick tick in Y.Numbered)
        {
            Number(tick, Frame.Left - 11, Level(Y, tick.Position), SKTextAlign.Right);
        }

        var below = new SKPoint(Frame.MidX, numbersAt + (LineSpacing * _sheet.LabelSize) + 2);
        _captions.Add(new Caption(_chart.X.Label, below, _sheet.LabelSize, SKTextAlign.Center).Within(Frame.Width));
        Upright(_chart.Y.Label, Margin + (0.9f * _sheet.LabelSize));
        if (Bar is not null && _chart.Map is { } map)
        {
            foreach (Tick tick in Bar.Numbered)
            {
                Number(tick, BarArea.Right + 10, Level(Bar, tick.Position), SKTextAlign.Left);
            }

            Upright(map.Label, BarArea.Right + 14 + Bar.LabelWidth + _sheet.LabelSize);
        }
    }

    private void WriteLines(List<string> lines, float top, float size, float? middle = null)
    {
        foreach ((int index, string line) in lines.Index())
        {
            var at = new SKPoint(middle ?? (Width / 2), top + (size * (1 + (LineSpacing * index))));
            _captions.Add(new Caption(line, at, size, SKTextAlign.Center).Within(TextWidth));
        }
    }

    private void WriteLegend()
    {
        foreach ((Series series, SKPoint sample) in Legend)
        {
            SKPoint at = sample + new SKPoint(SampleWidth + 10, 0.34f * Sheet.LegendSize);
            _captions.Add(new Caption(series.Label, at, Sheet.LegendSize, SKTextAlign.Left).Within(Width - at.X));
        }
    }

    /// <summary>A legend as one column beside the frame, or as several below it.</summary>
    private sealed record LegendShape(Series[] Entries, float EntryWidth, int Columns, bool IsBeside)
    {
        public int Lines => (Entries.Length + Columns - 1) / Columns;

        public float WidthBeside => IsBeside ? EntryWidth : 0;

        public float HeightBelow => IsBeside ? 0 : Lines * LegendPitch;
    }
}
