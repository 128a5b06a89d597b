using IoCluster.Sweeps.Input;
using SkiaSharp;
using Tick = ScottPlot.Tick;

namespace IoCluster.Reports.Plots;

/// <summary>
/// Where each part of a chart goes on a sheet. The legend stands beside the frame, or below it on a narrow sheet, so it
/// covers nothing. Long texts take more lines and keep their size.
/// </summary>
internal sealed class ChartLayout
{
    public const float SampleWidth = 40;
    private const float BarWidth = 22;
    private const float Margin = 8;
    private const float LineSpacing = 1.3f;
    private const float SmallestFrame = 100;

    private readonly Chart _chart;
    private readonly Sheet _sheet;
    private readonly List<Caption> _captions = [];

    /// <param name="chart">What is drawn.</param>
    /// <param name="sheet">On what.</param>
    /// <param name="alignWith">Another panel's frame. This frame reaches no further to either side.</param>
    public ChartLayout(Chart chart, Sheet sheet, SKRect? alignWith = null)
    {
        _chart = chart;
        _sheet = sheet;
        List<string> title = Lettering.Wrap(chart.Title, sheet.TitleSize, TextWidth);
        List<string> note = chart.IsEmpty ? [] : Lettering.Wrap(chart.Note, sheet.NoteSize, TextWidth);
        Series[] entries = [.. chart.Series.Where(series => series.Label.Length > 0)];
        float entryWidth = entries.Select(EntryWidth).DefaultIfEmpty().Max();

        float top = (2 * Margin) + (title.Count * LineSpacing * sheet.TitleSize);
        float axisHeight = 14 + Sheet.TickSize + (LineSpacing * sheet.LabelSize) + Margin;
        float noteHeight = (note.Count * LineSpacing * sheet.NoteSize) + Margin;
        float usualFrame = Math.Min(0.58f * Width, 440);
        float freeHeight = sheet.Height - top - axisHeight - noteHeight ?? usualFrame;

        const float Pitch = LineSpacing * Sheet.LegendSize;
        bool isBeside = Width >= 750 && entryWidth <= 0.42f * Width && entries.Length * Pitch <= freeHeight;
        int columns = isBeside ? 1 : Math.Clamp((int)(Width / entryWidth), 1, Math.Max(1, entries.Length));
        int rows = (entries.Length + columns - 1) / columns;
        float legendHeight = isBeside ? 0 : rows * Pitch;
        float frameHeight = sheet.Height is null ? usualFrame : freeHeight - legendHeight;
        float bottom = top + frameHeight;
        Height = bottom + axisHeight + legendHeight + noteHeight;

        (Ruler x, Ruler y, Ruler? bar) = Rulers(chart);
        Y = y.Along(frameHeight, isUpright: true);
        Bar = bar?.Along(frameHeight, isUpright: true);
        float left = Margin + (LineSpacing * sheet.LabelSize) + Margin + Y.LabelWidth + 11;
        float legendLeft = Width - (isBeside ? entryWidth : 0);
        float barRoom = Bar is null ? 0 : BarWidth + 14 + Bar.LabelWidth + (LineSpacing * sheet.LabelSize) + Margin;
        float overhang = Bar is null ? Math.Max(20, x.LabelWidth / 2) : 14;
        float right = legendLeft - overhang - barRoom;
        SKRect sides = alignWith ?? new SKRect(left, top, right, bottom);
        Frame = new SKRect(Math.Max(left, sides.Left), top, Math.Min(right, sides.Right), bottom);
        if (Frame.Width < SmallestFrame || Frame.Height < SmallestFrame)
        {
            throw new InputException(
                "--size: the texts and the legend leave no room for the curves. Give a larger size, or a width alone");
        }

        X = x.Along(Frame.Width, isUpright: false);
        BarArea = SKRect.Create(Frame.Right + 14, top, BarWidth, frameHeight);
        SKPoint corner = isBeside
            ? new SKPoint(legendLeft, top)
            : new SKPoint(Math.Max(Margin, (Width - (columns * entryWidth)) / 2 + Margin), bottom + axisHeight);
        float pitch = isBeside ? Math.Min(31, frameHeight / Math.Max(1, rows)) : Pitch;
        SKPoint SampleOf(int i) => corner + new SKPoint(i / rows * entryWidth, ((i % rows) + 0.5f) * pitch);
        Legend = [.. entries.Select((series, i) => (series, SampleOf(i)))];

        WriteAxes();
        WriteLines(title, Margin, sheet.TitleSize);
        WriteLines(note, Height - noteHeight, sheet.NoteSize);
        WriteLegend();
        if (chart.IsEmpty)
        {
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
            if (axis.Ends is (var from, var to))
            {
                return Ruler.Over(axis.Scale, [axis.Scale.Position(from), axis.Scale.Position(to)], 0);
            }

            return patches.Count > 0
                ? Ruler.Over(axis.Scale, patches.SelectMany(edges), 0)
                : Ruler.Over(axis.Scale, values.Select(axis.Scale.Position), margin);
        }

        // An error bar is kept in the frame, unless it is so long that it would squash the curves.
        static double[] Reach(Dot dot) =>
            dot.Error < Math.Abs(dot.Y) / 2 ? [dot.Y - dot.Error, dot.Y + dot.Error] : [dot.Y];
        Ruler x = Measure(chart.X, dots.Select(dot => dot.X), patch => [patch.Left, patch.Right], 0.02);
        Ruler y = Measure(chart.Y, dots.SelectMany(Reach), patch => [patch.Bottom, patch.Top], 0.05);
        Ruler? bar = chart.Map is { Scale: var scale }
            ? Ruler.Over(scale, patches.Select(patch => scale.Position(patch.Value)), 0)
            : null;
        return (x, y, bar);
    }

    private void WriteAxes()
    {
        void Number(Tick tick, float x, float y, SKTextAlign align) =>
            _captions.Add(new Caption(tick.Label, new SKPoint(x, y), Sheet.TickSize, align));
        float Level(Ruler ruler, double position) =>
            Frame.Bottom - (Frame.Height * ruler.Fraction(position)) + (0.36f * Sheet.TickSize);
        void Upright(string label, float x) => _captions.Add(
            new Caption(label, new SKPoint(x, Frame.MidY), _sheet.LabelSize, SKTextAlign.Center, IsUpright: true)
                .Within(2 * Math.Min(Frame.MidY, Height - Frame.MidY)));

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
}
