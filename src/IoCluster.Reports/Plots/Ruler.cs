using ScottPlot;

namespace IoCluster.Reports.Plots;

/// <summary>The stretch of a scale that is shown, between two positions.</summary>
internal sealed record Ruler(Scale Scale, double From, double To, Tick[] Ticks)
{
    /// <summary>The ticks that have a number.</summary>
    public IEnumerable<Tick> Numbered => Ticks.Where(tick => tick.IsMajor);

    public float LabelWidth => Numbered.Select(tick => WidthOf(tick.Label)).DefaultIfEmpty().Max();

    /// <summary>A ruler that holds these positions, with a share of their range to spare at each end.</summary>
    public static Ruler Over(Scale scale, IEnumerable<double> positions, double margin)
    {
        double[] finite = [.. positions.Where(double.IsFinite)];
        if (finite.Length == 0)
        {
            return new(scale, 0, 1, []);
        }

        double room = RoomBeside(finite.Min(), finite.Max(), margin);
        double from = finite.Min() - room;
        double to = finite.Max() + room;
        return new(scale, from, to, TickChoice.Between(scale, from, to));
    }

    /// <summary>The same with as many numbers as stay clear of each other along this length.</summary>
    public Ruler Along(float length, bool isUpright)
    {
        Ruler ruler = this;
        for (int most = TickChoice.MostLabels - 1; most >= 2 && ruler.IsCrowded(length, isUpright); most--)
        {
            ruler = this with { Ticks = TickChoice.Between(Scale, From, To, most) };
        }

        return ruler;
    }

    public float Fraction(double position) => (float)((position - From) / (To - From));

    /// <summary>A value's position. One that is far outside is pulled in, since Skia drops a line that long.</summary>
    public double Place(double value)
    {
        double position = Scale.Position(value);
        double reach = 20 * (To - From);
        return double.IsFinite(position) ? Math.Clamp(position, From - reach, To + reach) : double.NaN;
    }

    private static double RoomBeside(double least, double most, double margin)
    {
        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        bool areAllZero = size < 1e-290;
        if (areAllZero)
        {
            return 1;
        }

        // Values that differ only by rounding are shown as the constant that they are.
        bool vary = most - least > 1e-8 * size;
        return vary ? margin * (most - least) : 0.1 * size;
    }

    private static float WidthOf(string label) => Lettering.Width(label, Sheet.TickSize);

    private bool IsCrowded(float length, bool isUpright)
    {
        float RoomFor(Tick tick) => isUpright ? 1.3f * Sheet.TickSize : WidthOf(tick.Label) + (0.5f * Sheet.TickSize);
        bool Touch(Tick first, Tick next)
        {
            float distance = length * (Fraction(next.Position) - Fraction(first.Position));
            return distance < (RoomFor(first) + RoomFor(next)) / 2;
        }

        Tick[] ticks = [.. Numbered.OrderBy(tick => tick.Position)];
        return ticks.Zip(ticks.Skip(1), Touch).Contains(true);
    }
}
