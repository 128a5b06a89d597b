using IoCluster.Physics.Barrier;

namespace IoCluster.Models;

/// <summary>
/// The search for wells of the barrier model's revision 1, with its faults. Which potentials it got wrong depends on
/// rounding, so only repeating it can tell which stored results must be computed again. No result comes from it.
/// </summary>
internal static class FormerWells
{
    /// <summary>
    /// Whether the search missed a well or a top. It ran twice: on the potential as given, and on the potential with
    /// its origin moved to the first well.
    /// </summary>
    public static bool MissedAny(double[] coefficients)
    {
        var given = new Polynomial(coefficients);
        double[] found = Crossings(given.Derivative);
        IReadOnlyList<double> extrema = given.Derivative.Crossings();
        if (found.Length < 3 || extrema.Count < 3)
        {
            return true;
        }

        // Of the first search, only the first well, its top and the next well were used.
        double rounding = 1e-9 * (extrema[2] - extrema[0]);
        if (Enumerable.Range(0, 3).Any(i => Math.Abs(found[i] - extrema[i]) > rounding))
        {
            return true;
        }

        Polynomial shifted = given.Shifted(found[0]);
        Polynomial slope = new Polynomial([0, 0, .. shifted.Coefficients.Skip(2)]).Derivative;
        return Crossings(slope).Length != slope.Crossings().Count;
    }

    private static double[] Crossings(Polynomial curve)
    {
        if (curve.Degree < 1)
        {
            return [];
        }

        // Every root lies within ±bound, and there is at most one between neighbouring extrema.
        double Size(int i) => Math.Abs(curve.Coefficients[i]) / Math.Abs(curve.Coefficients[^1]);
        double bound = 3 * Enumerable.Range(0, curve.Degree).Max(i => Math.Pow(Size(i), 1.0 / (curve.Degree - i)));
        double[] ends = [-bound - 1e-30, .. Crossings(curve.Derivative), bound + 1e-30];

        // The fault: an end at which the curve is 0, or underflows, hides the crossings on both sides.
        List<double> crossings = [];
        foreach ((double left, double right) in ends.Zip(ends.Skip(1)))
        {
            if (Math.Sign(curve[left]) * Math.Sign(curve[right]) < 0)
            {
                crossings.Add(Bisect(curve, left, right));
            }
        }

        return [.. crossings];
    }

    private static double Bisect(Polynomial curve, double left, double right)
    {
        bool rising = curve[left] < 0;
        while (true)
        {
            double middle = (left + right) / 2;
            if (middle <= left || middle >= right || curve[middle] == 0)
            {
                return middle;
            }

            bool isNegative = curve[middle] < 0;
            if (isNegative == rising)
            {
                left = middle;
            }
            else
            {
                right = middle;
            }
        }
    }
}
