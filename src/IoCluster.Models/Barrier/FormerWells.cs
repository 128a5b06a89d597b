using IoCluster.Physics.Barrier;

namespace IoCluster.Models;

/// <summary>
/// The search for wells of the barrier model's revision 1, with its faults. Which potentials it got wrong depends on
/// rounding, so only running it again can tell which stored results to give up. Nothing is computed from it.
/// </summary>
internal static class FormerWells
{
    /// <summary>
    /// Whether it missed a well or a top: of the potential as given, or as seen from the well it took.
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

        // Of those as given, only the first well, its top and the next well were used.
        double rounding = 1e-9 * (extrema[2] - extrema[0]);
        if (Enumerable.Range(0, 3).Any(i => Math.Abs(found[i] - extrema[i]) > rounding))
        {
            return true;
        }

        Polynomial slope = new Polynomial([0, 0, .. given.Shifted(found[0]).Coefficients.Skip(2)]).Derivative;
        return Crossings(slope).Length != slope.Crossings().Count;
    }

    private static double[] Crossings(Polynomial curve)
    {
        if (curve.Degree < 1)
        {
            return [];
        }

        double Size(int i) => Math.Abs(curve.Coefficients[i]) / Math.Abs(curve.Coefficients[^1]);
        double bound = 3 * Enumerable.Range(0, curve.Degree).Max(i => Math.Pow(Size(i), 1.0 / (curve.Degree - i)));
        double[] ends = [-bound - 1e-30, .. Crossings(curve.Derivative), bound + 1e-30];

        // The fault: an end at which the curve is 0, or underflows, hides the crossings on both sides.
        return
        [
            .. ends.Zip(ends.Skip(1))
                .Where(piece => Math.Sign(curve[piece.First]) * Math.Sign(curve[piece.Second]) < 0)
                .Select(piece => Bisect(curve, piece.First, piece.Second)),
        ];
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

            bool isBeforeRoot = curve[middle] < 0 == rising;
            (left, right) = isBeforeRoot ? (middle, right) : (left, middle);
        }
    }
}
