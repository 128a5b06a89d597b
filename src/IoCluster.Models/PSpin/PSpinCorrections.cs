using IoCluster.Physics;
using IoCluster.Physics.Collocation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// What revision 2 of collocation and decimation corrects. Each region holds, with a margin, the points at which
/// revision 1 was found outside its error, in a comparison of the two on random points. A frozen point has no time to
/// be wrong about. Revision 1 knew only pure models and two copies, so the tests need hold only for such points.
/// </summary>
internal static class PSpinCorrections
{
    public static Correction FaintSwing { get; } = Where("the error left out a faint swing at p = 2", MeetsFaintSwing);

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
    /// Only a threshold near the plateau is affected. C₁₁ reaches a higher one within its first swings, before the
    /// faint swing stands out from the rest.
    /// </summary>
    private static bool MeetsFaintSwing(ReducedEquation equation, double threshold)
    {
        bool swings = equation.SwingFrequency > 0 && Math.Abs(equation.Gamma) >= 2;
        bool isNearPlateau = threshold - equation.Plateau < 0.25 * (1 - equation.Plateau);
        return swings && isNearPlateau;
    }

    /// <summary>
    /// A correction of the points that are not frozen and pass a test of their equation and the threshold.
    /// </summary>
    private static Correction Where(string why, Func<ReducedEquation, double, bool> test, bool onlyUntilDecay = false)
    {
        bool IsAffected(double[] point, double threshold)
        {
            (Mixture model, double temperature, double gamma) = MixtureAxes.Read(point);
            var equation = new ReducedEquation(model, temperature, gamma);
            bool decays = threshold > equation.Plateau;
            return decays && test(equation, threshold);
        }

        Predicate<double[]> TestUnder(SolverSetup setup)
        {
            bool canBeAffected = !onlyUntilDecay || Standard.IsUntilDecay(setup);
            double threshold = setup.Number(Standard.Threshold);
            return point => canBeAffected && IsAffected(point, threshold);
        }

        return new Correction(Revision: 2, why, TestUnder);
    }
}
