using System.Globalization;

namespace IoCluster.Reports.Fits;

/// <summary>A number with its error.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    public static Estimate Missing { get; } = new(double.NaN, double.NaN);

    /// <summary>This value with the least error that also covers all that the other allows.</summary>
    public Estimate Covering(Estimate other) =>
        new(Value, Math.Max(Error, Math.Abs(other.Value - Value) + other.Error));

    /// <summary>
    /// Such as "1.76498 ± 0.00012" or "(5.131 ± 0.020)e-7". The error has two digits and is rounded up, so that it also
    /// covers the rounding of the value.
    /// </summary>
    public override string ToString()
    {
        if (!(Error > 0 && double.IsFinite(Error)))
        {
            return Value.ToString(CultureInfo.InvariantCulture);
        }

        int size = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(Value), Error)));
        int lastPlace = (int)Math.Floor(Math.Log10(Error)) - 1;
        bool needsPowerOfTen = size < -4 || lastPlace > 0;
        int power = needsPowerOfTen ? size : 0;

        // The value and the error are counted in units of the last digit that is shown.
        double unit = Math.Pow(10, lastPlace);
        double value = Math.Round(Value / unit);
        double error = Math.Ceiling((Error / unit) + Math.Abs(value - (Value / unit)) - 1e-9);
        double shownUnit = Math.Pow(10, lastPlace - power);
        string format = $"f{power - lastPlace}";

        // Adding 0 turns −0 into 0.
        string Text(double units) => ((units * shownUnit) + 0.0).ToString(format, CultureInfo.InvariantCulture);
        string both = $"{Text(value)} ± {Text(error)}";
        return power == 0 ? both : string.Create(CultureInfo.InvariantCulture, $"({both})e{power}");
    }
}
