using IoCluster.Physics;
using IoCluster.Physics.Collocation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// What revision 2 of collocation and decimation corrects. Each region holds, with a margin, the points at which
/// revision 1 was found outside its error, in a comparison of the two on random points. A frozen point has no time to
/// be wrong about. Revision 1 had pure models and two copies, so only such points are asked about, in any spelling.
/// </summary>
internal static class PSpinCorrections
{
    /// <summary>
    /// C₁₁ falls to a higher threshold within its first swings, before the faint one is apart from the rest.
    /// </summary>
    public static Correction FaintSwing { get; } = Where(
        "the error left out a faint swing at p = 2",
        (equation, threshold) => equation.SwingFrequency > 0
            && Math.Abs(equation.Gamma) >= 2
            && threshold - equation.Plateau < 0.25 * (1 - equation.Plateau));

    public static Correction NearPlateau { get; } = Where(
        "the error was too small just above a plateau",
        (equation, threshold) => Accuracy.PlateauMargin(equation, threshold) > 1);

    public static Correction Beat { get; } = Where(
        "tau_last could miss a late revival of C11",
        (equation, threshold) => equation.CanRevive(threshold),
        onlyUntilDecay: true);

    /// <summary>The kernel must swing many times before it dies out, which takes both a large γ and a high T.</summary>
    public static Correction CancellingKernel { get; } = Where(
        "tau_int could lose digits at large gamma and high T",
        (equation, _) => equation.P > 2 && equation.Temperature >= 7 && Math.Abs(equation.Gamma) >= 50,
        onlyUntilDecay: true);

    public static Correction BelowStatic { get; } = new(
        Revision: 2,
        "rows below the static transition are now marked as planted",
        _ => point => IsBelowStatic(point))
    {
        Relabel = (status, message) => (status == Status.Ok ? Status.Planted : status, Planting.Noted(message)),
    };

    private static bool IsBelowStatic(double[] point)
    {
        (Mixture model, double temperature, _) = MixtureAxes.Read(point);
        return Planting.IsBelowStatic(model, temperature);
    }

    /// <summary>
    /// A correction of the points that are not frozen and pass a test of their equation and the threshold.
    /// </summary>
    private static Correction Where(
        string why, Func<ReducedEquation, double, bool> test, bool onlyUntilDecay = false) =>
        new(Revision: 2, why, setup =>
        {
            if (onlyUntilDecay && setup.Text(Standard.Until) != "decay")
            {
                return _ => false;
            }

            double threshold = setup.Number(Standard.Threshold);
            return point =>
            {
                (Mixture model, double temperature, double gamma) = MixtureAxes.Read(point);
                var equation = new ReducedEquation(model, temperature, gamma);
                return threshold > equation.Plateau && test(equation, threshold);
            };
        });
}
