using System.Globalization;

namespace IoCluster.Reports.Plots;

/// <summary>How values are placed along an axis, and how they are written.</summary>
internal sealed class Scale
{
    /// <summary>The room between 0 and the first decade of a logarithmic scale that has a 0, in decades.</summary>
    private const double Gap = 0.7;

    /// <summary>Values must span this factor for a logarithmic scale to be considered.</summary>
    private const double LeastSpan = 8;

    /// <summary>The same if some are 0 or negative, since such a scale is harder to read.</summary>
    private const double LeastSpanWithZero = 50;

    private Scale(bool isLogarithmic, double linearBelow = 0)
    {
        IsLogarithmic = isLogarithmic;
        LinearBelow = linearBelow;
    }

    public static Scale Linear { get; } = new(isLogarithmic: false);

    public static Scale Log { get; } = new(isLogarithmic: true);

    public bool IsLogarithmic { get; }

    /// <summary>The power of ten below which a logarithmic scale turns linear to pass through 0, or else 0.</summary>
    public double LinearBelow { get; }

    /// <summary>True for a logarithmic scale that passes through 0.</summary>
    public bool HasZero => LinearBelow > 0;

    /// <summary>The scale on which the values of a sweep's axis lie most evenly.</summary>
    public static Scale ForCoordinates(IEnumerable<double> values)
    {
        double[] all = [.. values.Where(double.IsFinite).Distinct()];
        double[] sizes = [.. all.Select(Math.Abs).Where(size => size > 0).Distinct().Order()];
        if (sizes.Length < 2 || sizes[^1] < LeastSpan * sizes[0])
        {
            return Linear;
        }

        bool arePositive = all.All(value => value > 0);
        if (sizes.Length == 2)
        {
            // Two sizes lie evenly on any scale, so their span decides.
            return arePositive ? Log : Linear;
        }

        if (!LieEvenerOnLog(sizes))
        {
            return Linear;
        }

        if (arePositive)
        {
            return Log;
        }

        double firstDecade = Math.Pow(10, Math.Floor(Math.Log10(sizes[0]) + 1e-9));
        return sizes[^1] < LeastSpanWithZero * sizes[0] ? Linear : new Scale(isLogarithmic: true, firstDecade);
    }

    /// <summary>Logarithmic for results that are all positive and span two decades.</summary>
    public static Scale ForResults(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        bool arePositive = finite.Length > 0 && finite.Min() > 0;
        return arePositive && finite.Max() >= 100 * finite.Min() ? Log : Linear;
    }

    /// <summary>A number in the usual notation, with a power of ten where it is very large or small.</summary>
    public static string Text(double value, int digits = 6)
    {
        string scientific = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture);
        string[] sides = scientific.Split('e');
        int power = sides.Length < 2 ? 0 : int.Parse(sides[1], CultureInfo.InvariantCulture);
        if (power is >= -3 and <= 4)
        {
            // Adding 0 turns −0 into 0.
            double rounded = double.Parse(scientific, CultureInfo.InvariantCulture) + 0.0;
            return rounded.ToString("R", CultureInfo.InvariantCulture).Replace('-', '−');
        }

        string mantissa = sides[0].Contains('.') ? sides[0].TrimEnd('0').TrimEnd('.') : sides[0];
        string factor = mantissa switch
        {
            "1" => "",
            "-1" => "−",
            _ => mantissa.Replace('-', '−') + "×",
        };
        return factor + PowerOfTen(power);
    }

    /// <summary>Such as "10⁻⁷".</summary>
    public static string PowerOfTen(int power)
    {
        static char Raised(char sign) => sign == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign - '0'];
        return "10" + string.Concat(power.ToString(CultureInfo.InvariantCulture).Select(Raised));
    }

    /// <summary>Where a value lies. It is not finite if the scale has no place for it.</summary>
    public double Position(double value)
    {
        if (!HasZero)
        {
            return IsLogarithmic ? Math.Log10(value) : value;
        }

        if (Math.Abs(value) < LinearBelow)
        {
            return Gap * value / LinearBelow;
        }

        return Math.CopySign(Gap + Math.Log10(Math.Abs(value) / LinearBelow), value);
    }

    public double ValueAt(double position)
    {
        if (!HasZero)
        {
            return IsLogarithmic ? Math.Pow(10, position) : position;
        }

        if (Math.Abs(position) < Gap)
        {
            return LinearBelow * position / Gap;
        }

        return Math.CopySign(LinearBelow * Math.Pow(10, Math.Abs(position) - Gap), position);
    }

    /// <summary>The values at so many even steps from one value to another, with both ends.</summary>
    public IEnumerable<double> Between(double from, double to, int steps = 200)
    {
        double start = Position(from);
        double end = Position(to);
        return Enumerable.Range(0, steps + 1).Select(i => ValueAt(double.Lerp(start, end, (double)i / steps)));
    }

    /// <summary>Whether the median of some rising sizes is nearer the middle of a logarithmic axis.</summary>
    private static bool LieEvenerOnLog(double[] sizes)
    {
        double least = sizes[0];
        double most = sizes[^1];
        double median = (sizes[(sizes.Length - 1) / 2] + sizes[sizes.Length / 2]) / 2;
        double placeOnLog = Math.Log(median / least) / Math.Log(most / least);
        double placeOnLinear = (median - least) / (most - least);
        bool isEvenerOnLinear = Math.Abs(placeOnLog - 0.5) >= Math.Abs(placeOnLinear - 0.5);
        return !isEvenerOnLinear;
    }
}
