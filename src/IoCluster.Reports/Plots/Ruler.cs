namespace IoCluster.Reports.Plots;

/// <summary>The part of a scale that is shown, between two positions.</summary>
internal sealed record Ruler(Scale Scale, double From, double To, (double Position, string Label)[] Ticks)
{
    /// <summary>The ticks that have a number.</summary>
    public IEnumerable<(double Position, string Label)> Numbered => Ticks.Where(tick => tick.Label.Length > 0);

    public float LabelWidth => Numbered.Select(tick => WidthOf(tick.Label)).DefaultIfEmpty().Max();

    public static Ruler Over(Scale scale, IEnumerable<double> positions, double margin)
    {
        double[] finite = [.. positions.Where(double.IsFinite)];
        if (finite.Length == 0)
        {
            return new(scale, 0, 1, []);
        }

        double from = finite.Min();
        double to = finite.Max();
        double size = Math.Max(Math.Abs(from), Math.Abs(to));

        // Values that differ only by rounding are shown as the constant that they are.
        double room = to - from > 1e-8 * size ? margin * (to - from) : 0.1 * size;
        room = size < 1e-290 ? 1 : room;
        return new(scale, from - room, to + room, [.. scale.Ticks(from - room, to + room)]);
    }

    /// <summary>The same with as many numbers as stay clear of each other along this length.</summary>
    public Ruler Along(float length, bool isUpright)
    {
        Ruler ruler = this;
        for (int most = Scale.MostLabels - 1; most >= 2 && ruler.IsCrowded(length, isUpright); most--)
        {
            ruler = this with { Ticks = [.. Scale.Ticks(From, To, most)] };
        }

        return ruler;
    }

    public float Fraction(double position) => (float)((position - From) / (To - From));

    /// <summary>A value's position. One that is far outside is pulled in, since Skia drops a line that long.</summary>
    public double Place(double value) => Scale.Position(value) is var position && double.IsFinite(position)
        ? Math.Clamp(position, From - (20 * (To - From)), To + (20 * (To - From)))
        : double.NaN;

    private static float WidthOf(string label) => Lettering.Width(label, Sheet.TickSize);

    private bool IsCrowded(float length, bool isUpright)
    {
        float RoomFor(string label) => isUpright ? 1.3f * Sheet.TickSize : WidthOf(label) + (0.5f * Sheet.TickSize);
        (double Position, string Label)[] ticks = [.. Numbered.OrderBy(tick => tick.Position)];
        return ticks.Zip(ticks.Skip(1)).Any(pair =>
            length * (Fraction(pair.Second.Position) - Fraction(pair.First.Position))
                < (RoomFor(pair.First.Label) + RoomFor(pair.Second.Label)) / 2);
    }
}
