using IoCluster.Physics.Statics;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The levels at which C₁₁ lingers, and what they mean for a solve. They are the bottlenecks that are still open, and
/// the plateau on which it ends. A pure model has one such level, and a mixture can have several.
/// </summary>
internal static class Lingering
{
    /// <summary>
    /// At a bottleneck that is open by more than this ε, rounding does no harm even if G is not 0 there.
    /// </summary>
    private const double WideOpen = 0.02;

    /// <summary>
    /// The relative error of T − T_d, times ε, times the exponent 1.77 of a pure model. T and T_d are each known to
    /// half a unit in the last place.
    /// </summary>
    private const double InputRounding = 4e-16;

    /// <summary>The factor by which that grows for a mixture, whose weights are rounded too.</summary>
    private const double ForWeights = 1.25;

    /// <summary>
    /// What the arithmetic adds to that error where G is not 0 at the bottleneck, per unit of |G|/(1 − C₁₁) there.
    /// </summary>
    private const double ArithmeticRounding = 2e-14;

    /// <summary>The level at which C₁₁ lingers longest, and the temperature at which it would stop there.</summary>
    public static (double Level, double ClosesAt) Longest(Mixture model, double temperature, double plateau)
    {
        // Times are read before C₁₁ reaches the plateau, so the narrowest bottleneck on the way matters more than the
        // plateau does. The plateau wins only if it has a bottleneck of its own, and all on the way are wide open.
        (double Level, double ClosesAt) longest = (plateau, temperature);
        double narrowest = double.PositiveInfinity;
        foreach (Bottleneck bottleneck in model.Bottlenecks)
        {
            bool isPassed = bottleneck.Overlap > plateau;
            double gap = isPassed ? bottleneck.Epsilon(temperature) : WideOpen;
            if (gap < narrowest)
            {
                narrowest = gap;
                if (isPassed)
                {
                    longest = (bottleneck.Overlap, bottleneck.Temperature);
                }
            }
        }

        return longest;
    }

    /// <summary>The relative rounding error of a time that is taken after C₁₁ has fallen to this level.</summary>
    public static double RoundingOfTimes(in ReducedEquation equation, double level)
    {
        double sum = 0;
        foreach (Bottleneck bottleneck in equation.Model.Bottlenecks)
        {
            double epsilon = bottleneck.Epsilon(equation.Temperature);
            if (bottleneck.Overlap >= level && epsilon > 0)
            {
                double drop = 1 - Math.Max(bottleneck.Overlap, equation.Shift);
                double g = Math.Abs(bottleneck.Overlap - equation.Shift);
                double rounding = Input(equation) + (ArithmeticRounding * g / drop);
                sum += rounding * Steepness(equation.Model.Lambda(bottleneck), epsilon) / epsilon;
            }
        }

        return sum;
    }

    /// <summary>
    /// The shift of C₁₁ near a level, when T changes in its last place. A slow C₁₁ is driven by T² − h(C₁₁). Either it
    /// moves until h has made up for the change, or it arrives earlier or later as the drive changes. The smaller of
    /// the two shifts holds.
    /// </summary>
    /// <param name="equation">The equation.</param>
    /// <param name="level">The level.</param>
    /// <param name="pace">|dC₁₁/d ln t| there.</param>
    public static double RoundingOfLevel(in ReducedEquation equation, double level, double pace)
    {
        ReadOnlySpan<Term> terms = equation.Model.TermSpan;
        double squared = equation.Temperature * equation.Temperature;
        double drive = Math.Abs((squared - Bottleneck.Height(terms, level)).Rounded) / squared;
        double stiffness = Math.Abs(Bottleneck.Slope(terms, level)) / squared;
        double byStiffness = 1 / stiffness;

        // A mixture's λ is not known away from its bottlenecks, so the worst is assumed.
        double lambda = terms.Length == 1 ? 0.5 : 1;
        double byTime = 2 * Steepness(lambda, drive) * pace / drive;
        return Input(equation) * (byTime < byStiffness ? byTime : byStiffness);
    }

    /// <summary>
    /// Whether the threshold is within a fifth of the drop above a level at which C₁₁ is slow: a bottleneck that is
    /// nearly closed, or a plateau at more than half the temperature at which it formed.
    /// </summary>
    public static bool IsJustAboveSlowLevel(in ReducedEquation equation, double threshold)
    {
        ReadOnlySpan<Bottleneck> bottlenecks = equation.Model.Bottlenecks;
        for (int i = bottlenecks.Length - 1; i >= 0; i--)
        {
            double epsilon = bottlenecks[i].Epsilon(equation.Temperature);
            double level = epsilon > 0 ? bottlenecks[i].Overlap : equation.Plateau;
            bool isJustAbove = threshold > level && threshold - level < 0.2 * (1 - level);
            if (isJustAbove && epsilon is > -0.5 and < 0.03)
            {
                return true;
            }

            // C₁₁ never gets past a closed bottleneck.
            if (epsilon <= 0)
            {
                break;
            }
        }

        return false;
    }

    /// <summary>
    /// The level of C₁₁ below which C₁₂ has no new hump to come. Each fall from a bottleneck can bring one.
    /// </summary>
    public static double LevelAfterLastHump(in ReducedEquation equation)
    {
        // C₁₂ follows the slope of C₁₁, so a slow fall of less than this cannot top the first.
        const double LeastFall = 0.2;
        double mostOfTheWay = (1 - equation.Plateau) / Math.E;
        foreach (Bottleneck bottleneck in equation.Model.Bottlenecks)
        {
            double fall = bottleneck.Overlap - equation.Plateau;
            if (fall > LeastFall)
            {
                return equation.Plateau + Math.Min(mostOfTheWay, 0.75 * fall);
            }
        }

        return equation.Plateau + mostOfTheWay;
    }

    private static double Input(in ReducedEquation equation) =>
        equation.Model.TermSpan.Length == 1 ? InputRounding : ForWeights * InputRounding;

    /// <summary>
    /// The exponent of τ_α in ε, over that of a pure model. It grows like 1/√(1 − λ). Once 1 − λ is below √ε the decay
    /// is logarithmic, and √ε takes its place.
    /// </summary>
    private static double Steepness(double lambda, double epsilon) =>
        Math.Max(1, 1 / Math.Sqrt(2 * Math.Max(1 - lambda, Math.Sqrt(epsilon))));
}
