using System.Globalization;

namespace IoCluster.Reports.Plots;

/// <summary>How values are placed along an axis, and where its ticks go.</summary>
internal sealed class Scale
{
    /// <summary>The room between 0 and the first decade of a logarithmic scale that has a 0, in decades.</summary>
    private const double Gap = 0.7;

    public const int MostLabels = 9;

    private readonly bool _logarithmic;

    /// <summary>
    /// The power of ten below which a logarithmic scale turns linear to pass through 0. It is 0 on a scale that does
    /// not.
    /// </summary>
    private readonly double _core;

    private Scale(bool logarithmic, double core = 0)
    {
        _logarithmic = logarithmic;
        _core = core;
    }

    public static Scale Linear { get; } = new(false);

    public static Scale Log { get; } = new(true);

    /// <summary>The scale on which the values of a sweep's axis lie most evenly.</summary>
    public static Scale ForCoordinates(IEnumerable<double> values)
    {
        double[] all = [.. values.Where(double.IsFinite).Distinct()];
        double[] sizes = [.. all.Select(Math.Abs).Where(size => size > 0).Distinct().Order()];
        if (all is [> 0, > 0] && sizes[1] >= 8 * sizes[0])
        {
            return Log;
        }

        if (sizes is not [var least, _, .., var most] || most < 8 * least)
        {
            return Linear;
        }

        double median = (sizes[(sizes.Length - 1) / 2] + sizes[sizes.Length / 2]) / 2;
        double placeOnLog = Math.Log(median / least) / Math.Log(most / least);
        double placeOnLinear = (median - least) / (most - least);
        bool isEvenerOnLinear = Math.Abs(placeOnLog - 0.5) >= Math.Abs(placeOnLinear - 0.5);
        bool positive = all.All(value => value > 0);
        if (isEvenerOnLinear || (!positive && most < 50 * least))
        {
            return Linear;
        }

        double core = Math.Pow(10, Math.Floor(Math.Log10(least) + 1e-9));
        return positive ? Log : new Scale(logarithmic: true, core);
    }

    /// <summary>Logarithmic for results that are all positive and span two decades.</summary>
    public static Scale ForResults(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        return finite.Length > 0 && finite.Min() > 0 && finite.Max() >= 100 * finite.Min() ? Log : Linear;
    }

    /// <summary>A number in the usual notation, with a power of ten where it is very large or small.</summary>
    public static string Text(double value, int digits = 6)
    {
        string[] parts = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        int power = parts.Length < 2 ? 0 : int.Parse(parts[1], CultureInfo.InvariantCulture);
        string mantissa = parts[0].Contains('.') ? parts[0].TrimEnd('0').TrimEnd('.') : parts[0];
        double rounded = double.Parse(string.Join('e', parts), CultureInfo.InvariantCulture) + 0.0;
        string scientific = mantissa is "1" or "-1"
            ? mantissa[..^1] + PowerOfTen(power)
            : $"{mantissa}×{PowerOfTen(power)}";
        string text = power is >= -3 and <= 4 ? rounded.ToString("R", CultureInfo.InvariantCulture) : scientific;
        return text.Replace('-', '−');
    }

    /// <summary>Where a value lies. It is not finite if the scale has no place for it.</summary>
    public double Position(double value)
    {
        if (_core == 0)
        {
            return _logarithmic ? Math.Log10(value) : value;
        }

        return Math.Abs(value) < _core
            ? Gap * value / _core
            : Math.CopySign(Gap + Math.Log10(Math.Abs(value) / _core), value);
    }

    public double ValueAt(double position)
    {
        if (_core == 0)
        {
            return _logarithmic ? Math.Pow(10, position) : position;
        }

        return Math.Abs(position) < Gap
            ? _core * position / Gap
            : Math.CopySign(_core * Math.Pow(10, Math.Abs(position) - Gap), position);
    }

    /// <summary>Values that lie evenly between two others, for drawing a law.</summary>
    public IEnumerable<double> Between(double from, double to, int count = 200)
    {
        double start = Position(from);
        double end = Position(to);
        return Enumerable.Range(0, count + 1).Select(i => ValueAt(double.Lerp(start, end, (double)i / count)));
    }

    /// <summary>The ticks between two positions. A minor one has no label.</summary>
    /// <remarks>
    /// ScottPlot's tick generators do not serve here. They know no logarithmic scale that passes through 0, and they
    /// choose ticks while a plot is drawn, whereas <see cref="ChartLayout"/> needs the labels first, to make room.
    /// </remarks>
    public IEnumerable<(double Position, string Label)> Ticks(double from, double to, int most = MostLabels)
    {
        IEnumerable<(double Value, string Label)> ticks = _logarithmic && to - from >= 0.8
            ? Decades(ValueAt(from), ValueAt(to), to - from, most)
            : EvenSteps(ValueAt(from), ValueAt(to), most);
        return ticks.Select(tick => (Position: Position(tick.Value), tick.Label))
            .Where(tick => tick.Position >= from && tick.Position <= to);
    }

    private static string PowerOfTen(int power)
    {
        static char Raised(char sign) => sign == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign - '0'];
        return "10" + string.Concat(power.ToString(CultureInfo.InvariantCulture).Select(Raised));
    }

    /// <summary>
    /// Multiples of 1, 2 or 5 times a power of ten. There are fewer of them when their labels are long.
    /// </summary>
    private static IEnumerable<(double, string)> EvenSteps(double from, double to, int most)
    {
        double size = Math.Max(Math.Abs(from), Math.Abs(to));
        bool areLong = size > 1e3 * (to - from) || size is < 0.01 or > 1e5;
        double rough = (to - from) / Math.Min(most, areLong ? 4 : 8);
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        int[] multiples = [1, 2, 5];
        double step = power * multiples.FirstOrDefault(multiple => rough <= multiple * power, 10);
        double first = Math.Ceiling(from / step);
        IEnumerable<double> values = Enumerable.Range(0, MostLabels + 1).Select(i => (first + i) * step);
        return values.Select(value => (value, Text(value, 12)));
    }

    private IEnumerable<(double, string)> Decades(double from, double to, double width, int most)
    {
        int stride = (int)Math.Ceiling(width / most);
        int lowest = (int)Math.Max(-307, Math.Floor(Math.Log10(_core > 0 ? _core : from) + 1e-9));
        int highest = (int)Math.Min(308, Math.Log10(Math.Max(Math.Abs(from), Math.Abs(to))) + 1);
        bool plain = lowest >= -3 && Math.Max(Math.Abs(from), Math.Abs(to)) < 1e4;
        if (_core > 0)
        {
            yield return (0, "0");
        }

        for (int power = lowest; power <= highest; power++)
        {
            for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++)
            {
                double value = digit * Math.Pow(10, power);
                bool clearOfZero = _core == 0 || stride == 1 || power - lowest >= stride - 1;
                string label = digit switch
                {
                    1 when power % stride == 0 && clearOfZero => plain ? Text(value) : PowerOfTen(power),
                    2 or 5 when width < 2 && most > 4 => Text(value),
                    3 or 7 when width < 1.2 && most == MostLabels => Text(value),
                    _ => "",
                };
                yield return (value, label);
                yield return (-value, label.Length > 0 ? "−" + label : "");
            }
        }
    }
}
