using ScottPlot;
using ScottPlot.TickGenerators;

namespace IoCluster.Reports.Plots;

/// <summary>
/// Chooses the ticks of an axis. ScottPlot finds the round steps and the steps within a decade. The labels are
/// chosen here, since its own generator leaves a short logarithmic axis with one number, and knows none through 0.
/// </summary>
internal static class TickChoice
{
    public const int MostLabels = 9;

    /// <summary>A logarithmic axis of fewer decades would have too few ticks, so it gets even steps.</summary>
    private const double FewestDecades = 0.8;

    /// <summary>What differs by less than this share of an axis differs only by rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The ticks between two positions. About <paramref name="most"/> have labels, or fewer.</summary>
    public static Tick[] Between(Scale scale, double from, double to, int most = MostLabels)
    {
        // A tick at the very end of the axis, such as that of a speed-up of 1, must not be lost to rounding.
        double slack = Rounding * (to - from);
        var values = new CoordinateRange(scale.ValueAt(from - slack), scale.ValueAt(to + slack));
        bool hasDecades = scale.IsLogarithmic && to - from >= FewestDecades;
        var marks = hasDecades ? Decades(scale, values, to - from, most) : EvenSteps(values, most);

        List<Tick> ticks = [];
        foreach ((double value, string label) in marks)
        {
            double position = scale.Position(value);
            if (position >= from - slack && position <= to + slack)
            {
                ticks.Add(new Tick(Math.Clamp(position, from, to), label, isMajor: label.Length > 0));
            }
        }

        return [.. ticks];
    }

    /// <summary>Multiples of 1, 2 or 5 times a power of ten. There are fewer if their labels are long.</summary>
    private static IEnumerable<(double Value, string Label)> EvenSteps(CoordinateRange values, int most)
    {
        double size = LargestSize(values);
        bool needManyDigits = size > 1e3 * values.Length;
        bool areFarFromOne = size is < 0.01 or > 1.001e5;
        int steps = Math.Min(most, needManyDigits || areFarFromOne ? 4 : 8);

        // ScottPlot fits in as many steps as it can, and gives each a little more than 1.2 times a label's length.
        const float LabelLength = 100;
        float axisLength = (steps * 1.2f * LabelLength) + 0.01f;
        var calculator = new DecimalTickSpacingCalculator();
        foreach (double found in calculator.GenerateTickPositions(values, axisLength, LabelLength))
        {
            // It adds up its steps, which would label 0 as 5.6×10⁻¹⁷.
            double value = Math.Abs(found) < Rounding * values.Length ? 0 : found;
            yield return (value, Scale.Text(value, 12));
        }
    }

    /// <summary>
    /// The digits 1 to 9 in each decade, for both signs. If not every power of ten can have a label, there are only
    /// the powers.
    /// </summary>
    private static IEnumerable<(double Value, string Label)> Decades(
        Scale scale, CoordinateRange values, double decades, int most)
    {
        double smallest = scale.HasZero ? scale.LinearBelow : values.Min;
        double largest = LargestSize(values);
        int lowestPower = (int)Math.Max(-307, Math.Floor(Math.Log10(smallest) + 1e-9));
        int highestPower = (int)Math.Min(308, Math.Log10(largest) + 1);
        int stride = (int)Math.Ceiling(decades / most);
        bool isWrittenOut = lowestPower >= -3 && largest < 1e4;

        bool HasLabel(int digit, int power) => digit switch
        {
            1 => power % stride == 0 && IsClearOfZero(power),
            2 or 5 => decades < 2 && most > 4,
            3 or 7 => decades < 1.2 && most == MostLabels,
            _ => false,
        };
        bool IsClearOfZero(int power) => !scale.HasZero || power - lowestPower >= stride - 1;

        if (scale.HasZero)
        {
            yield return (0, "0");
        }

        var powers = new CoordinateRange(lowestPower, highestPower);
        foreach (double logarithm in new LogDecadeMinorTickGenerator().GetMinorTicks(majorPositions: [], powers))
        {
            int power = (int)Math.Floor(logarithm);
            int digit = (int)Math.Round(Math.Pow(10, logarithm - power));
            if (digit > 1 && stride > 1)
            {
                continue;
            }

            double value = Math.Pow(10, logarithm);
            string text = digit == 1 && !isWrittenOut ? Scale.PowerOfTen(power) : Scale.Text(value);
            bool hasLabel = HasLabel(digit, power);
            yield return (value, hasLabel ? text : "");
            yield return (-value, hasLabel ? $"−{text}" : "");
        }
    }

    private static double LargestSize(CoordinateRange values) => Math.Max(Math.Abs(values.Min), Math.Abs(values.Max));
}
