using static System.FormattableString;

namespace IoCluster.Physics.Barrier;

/// <summary>
/// The way out of a potential's leftmost well, and Kramers' closed forms for it. Positions and energies are measured
/// from the bottom of that well.
/// </summary>
internal sealed class Escape
{
    /// <summary>Higher powers lose too many digits when they are shifted to the well.</summary>
    private const int MaxDegree = 16;

    private Escape(Potential given)
    {
        Origin = given.Extrema[0];

        // The value and the slope at the well are set to exactly 0.
        IEnumerable<double> fromSquareOn = given.Value.Shifted(Origin).Coefficients.Skip(2);
        Potential = new Potential(new Polynomial([0, 0, .. fromSquareOn]));
        Top = given.Extrema[1] - Origin;
        NextWell = given.Extrema[2] - Origin;
        WellStiffness = Potential.Curvature[0];
        TopStiffness = -Potential.Curvature[Top];
        Height = Potential.Value[Top];
    }

    /// <summary>The paper's example, x⁴/4 − x²/2.</summary>
    public static Escape DoubleWell { get; } = From([0, 0, -0.5, 0, 0.25]);

    /// <summary>x_m, in the coordinate of the given coefficients.</summary>
    public double Origin { get; }

    /// <summary>V(x_m + u) − V(x_m).</summary>
    public Potential Potential { get; }

    /// <summary>x_M − x_m.</summary>
    public double Top { get; }

    /// <summary>The bottom of the well behind the top.</summary>
    public double NextWell { get; }

    /// <summary>k_m = V″(x_m).</summary>
    public double WellStiffness { get; }

    /// <summary>k_M = −V″(x_M).</summary>
    public double TopStiffness { get; }

    /// <summary>ΔV.</summary>
    public double Height { get; }

    /// <summary>
    /// From polynomial coefficients, lowest order first. A potential that will not do gives an ArgumentException.
    /// </summary>
    public static Escape From(IEnumerable<double> coefficients)
    {
        IEnumerable<double> withoutLeadingZeros = coefficients.Reverse().SkipWhile(c => c == 0).Reverse();
        var polynomial = new Polynomial([.. withoutLeadingZeros]);
        int degree = polynomial.Degree;
        Require(degree <= MaxDegree, Invariant($"has degree {degree}, and the limit is {MaxDegree}"));

        bool areInRange = polynomial.Coefficients.All(c => c == 0 || Math.Abs(c) is >= 1e-9 and <= 1e9);
        Require(areInRange, "has a coefficient that is neither 0 nor from 1e-9 to 1e9 in size: choose other units");

        bool confines = degree >= 2 && degree % 2 == 0 && polynomial.Coefficients[^1] > 0;
        Require(confines, "does not confine: its highest power must be even, with a positive coefficient");

        var given = new Potential(polynomial);
        Require(given.Extrema.Count >= 3, "has no barrier: it needs two wells");

        // Rounding splits a flat extremum into sharp ones, but leaves their curvature far below this.
        var escape = new Escape(given);
        double flat = 1e-6 * escape.Potential.Curvature.LargestModulus(0, escape.Top);
        bool isCurved = escape.Height > 0 && escape.WellStiffness > flat && escape.TopStiffness > flat;
        Require(
            isCurved, "is flat at its leftmost well or at the top beside it, where Kramers' formula needs a curvature");

        // The extrema of a potential that lies far from x = 0 are small differences of large terms.
        double farthest = Math.Abs(escape.Origin) + escape.Top;
        double TermAt(int power) => Math.Abs(polynomial.Coefficients[power]) * Math.Pow(farthest, power);
        double noise = 1e-16 * Enumerable.Range(1, degree).Sum(TermAt);
        Require(
            noise < 1e-9 * escape.Height,
            "has a barrier that is lost in the rounding of its terms: move it nearer to x = 0");
        return escape;
    }

    /// <summary>
    /// λ₊ = ½ [k_M − k_m + √((k_M + k_m)² + 4γ² k_M k_m)], written so that nothing cancels for a stiff well.
    /// </summary>
    public double LambdaPlus(double gamma)
    {
        double sum = TopStiffness + WellStiffness;
        double coupling = 4 * gamma * gamma * TopStiffness * WellStiffness;
        return TopStiffness + (coupling / (2 * (sum + Math.Sqrt((sum * sum) + coupling))));
    }

    /// <summary>τ = (2π/λ₊) √(k_M/k_m) exp(ΔV/T). It is infinite where that overflows.</summary>
    public double KramersTime(double temperature, double gamma) => Math.Exp(LogKramersTime(temperature, gamma));

    public double LogKramersTime(double temperature, double gamma) =>
        Math.Log(2 * Math.PI / LambdaPlus(gamma) * Math.Sqrt(TopStiffness / WellStiffness)) + (Height / temperature);

    /// <summary>Kramers' time at γ = 0 over that at γ.</summary>
    public double Speedup(double gamma) => LambdaPlus(gamma) / TopStiffness;

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new ArgumentException($"the potential {fault}");
        }
    }
}
