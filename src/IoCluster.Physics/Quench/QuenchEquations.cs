using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace IoCluster.Physics.Quench;

/// <summary>
/// The two-time equations of two copies at infinite N. C(t,s) is the correlation and G(t,s) = R(t,s) A(s) the response
/// to a force. Both are 2×2 matrices, C(s,t) = C(t,s)ᵀ, and ∘ is the entrywise product. For t ≥ t′:
/// <code>
/// K = f′(C)        M = f″(C) ∘ G
///
/// ∂C/∂t = A(t) [ H(t,t′) − μ(t) C(t,t′) ]        C(t,t) = [[1, q], [q, 1]]
/// ∂G/∂t = A(t) [ J(t,t′) − μ(t) G(t,t′) ]        G(t,t) = A(t)
///
/// H(t,t′) = ∫₀ᵗ M(t,s) C(s,t′) ds + ∫₀^t′ K(t,s) G(t′,s)ᵀ ds + K(t,0) C(t′,0)ᵀ/T₀
/// J(t,t′) = ∫_t′^t M(t,s) G(s,t′) ds
/// </code>
/// This class has the relations that hold at one time. H and J are formed by <see cref="ShortSteps.MemoryIntegrals"/>
/// for short steps, and by <see cref="LongSteps.RowIntegrals"/> for long ones. In both, a <i>row</i> is C(t,t′) and
/// G(t,t′) at one t, for every t′. It has nothing to do with the rows of a table.
/// </summary>
internal sealed class QuenchEquations(QuenchProblem problem)
{
    /// <summary>
    /// Smaller kernels count as 0. Their products would be subnormal, which some processors take long over.
    /// </summary>
    private const double Negligible = 1e-100;

    private readonly Mixture _f = problem.Mixture;

    public Protocol Protocol => problem.Protocol;

    /// <summary>How many copies have to be followed. Uncoupled copies are alike, so one is enough.</summary>
    public int Copies { get; } = problem.Protocol.IsUncoupled ? 1 : 2;

    /// <summary>
    /// If all powers are even, turning (σ₁, σ₂) into (σ₂, −σ₁) changes nothing, so q = 0 and μ₁ = μ₂. The steps have to
    /// enforce that: at p = 2 and large γ the symmetric solution is unstable, and rounding would soon break it.
    /// </summary>
    public bool IsSymmetric { get; } =
        !problem.Protocol.IsUncoupled && problem.Mixture.Terms.All(term => term.Power % 2 == 0);

    /// <summary>1/T₀.</summary>
    public double InitialBeta { get; } = 1 / problem.InitialTemperature;

    /// <summary>√f″(1), the rate at which the landscape moves a copy. A time times this is a pure number.</summary>
    public double Rate { get; } = Math.Sqrt(problem.Mixture.Derivative(1, order: 2));

    /// <summary>√f(1), the size of the energy per spin.</summary>
    public double EnergyScale { get; } = Math.Sqrt(problem.Mixture.Value(1));

    /// <summary>f′(1), the size of K.</summary>
    public double KernelScale { get; } = problem.Mixture.Derivative(1);

    /// <summary>f′(1)/f(1): how much more the energy changes than C does, relatively.</summary>
    public double Steepness { get; } = problem.Mixture.Derivative(1) / problem.Mixture.Value(1);

    /// <summary>C(t,t).</summary>
    public static Matrix2 EqualTimes(double overlap) => new(1, overlap, overlap, 1);

    /// <summary>The part of C, G or μ that has the symmetry of even powers.</summary>
    public static Matrix2 Symmetrised(Matrix2 x)
    {
        double diagonal = (x.M11 + x.M22) / 2;
        double across = (x.M12 - x.M21) / 2;

        // Unlike −across, 0 − across is never −0.
        return new Matrix2(diagonal, across, 0 - across, diagonal);
    }

    /// <summary>∂C/∂t from H and C, or ∂G/∂t from J and G.</summary>
    public static Matrix2 Slope(Corner bath, Matrix2 mu, Matrix2 memory, Matrix2 value) =>
        Matrix2.Mobility(bath.Gamma) * (memory - (mu * value));

    /// <summary>
    /// The diagonal matrix μ that keeps both copies on their spheres: the diagonal of A (H − μC) is −T at t′ = t.
    /// Written out, μ₁ − γqμ₂ = (AH)₁₁ + T and γqμ₁ + μ₂ = (AH)₂₂ + T.
    /// </summary>
    public static Matrix2 Multipliers(Corner bath, double overlap, Matrix2 memory)
    {
        Matrix2 push = Matrix2.Mobility(bath.Gamma) * memory;
        double first = push.M11 + bath.Temperature;
        double second = push.M22 + bath.Temperature;
        double twist = bath.Gamma * overlap;
        double determinant = 1 + (twist * twist);
        double mu1 = (first + (twist * second)) / determinant;
        double mu2 = (second - (twist * first)) / determinant;
        return new Matrix2(mu1, 0, 0, mu2);
    }

    /// <summary>dq/dt = ∂C₁₂/∂t + ∂C₂₁/∂t at t′ = t.</summary>
    public static double OverlapSlope(Corner bath, double overlap, Matrix2 mu, Matrix2 memory)
    {
        Matrix2 slope = Slope(bath, mu, memory, EqualTimes(overlap));
        return slope.M12 + slope.M21;
    }

    /// <summary>E_a = −Σ_b [ ∫₀ᵗ K ∘ G ds + f(C(t,0))/T₀ ]_ab, from that integral and C(t,0).</summary>
    public (double First, double Second) Energies(Matrix2 integral, Matrix2 fromStart)
    {
        Matrix2 terms = integral + (InitialBeta * Derivative(fromStart, order: 0));
        return (-(terms.M11 + terms.M12), -(terms.M21 + terms.M22));
    }

    /// <summary>
    /// About the time of the fastest motion in this bath. It also holds early on, while the copies are still hot.
    /// </summary>
    public double ShortestTime(Corner bath)
    {
        // The three rates are those of the landscape, of the noise, and of the initial state.
        double highestPower = _f.Terms[^1].Power;
        double rate = Rate + (highestPower * bath.Temperature / 2) + (InitialBeta * KernelScale);
        return 1 / (rate * Math.Sqrt(1 + (bath.Gamma * bath.Gamma)));
    }

    /// <summary>A derivative of f, entry by entry.</summary>
    public Matrix2 Derivative(Matrix2 c, int order) => new(
        _f.Derivative(c.M11, order),
        _f.Derivative(c.M12, order),
        _f.Derivative(c.M21, order),
        _f.Derivative(c.M22, order));

    /// <summary>K = f′(C) and M = f″(C) ∘ G for whole vectors of entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Kernels(ReadOnlySpan<double> c, ReadOnlySpan<double> g, Span<double> k, Span<double> m)
    {
        ReadOnlySpan<Vector<double>> correlations = MemoryMarshal.Cast<double, Vector<double>>(c);
        ReadOnlySpan<Vector<double>> responses = MemoryMarshal.Cast<double, Vector<double>>(g)[..correlations.Length];
        Span<Vector<double>> kernelK = MemoryMarshal.Cast<double, Vector<double>>(k)[..correlations.Length];
        Span<Vector<double>> kernelM = MemoryMarshal.Cast<double, Vector<double>>(m)[..correlations.Length];
        kernelK.Clear();
        kernelM.Clear();

        // A term w C^p/2 of f adds w p C^(p−1)/2 to f′, and w p (p−1) C^(p−2)/2 to f″.
        foreach ((int power, double weight) in _f.TermSpan)
        {
            var factorOfK = new Vector<double>(weight * power / 2);
            var factorOfM = new Vector<double>(weight * power * (power - 1) / 2);
            for (int at = 0; at < correlations.Length; at++)
            {
                Vector<double> common = Raise(correlations[at], power - 2);
                kernelK[at] += factorOfK * common * correlations[at];
                kernelM[at] += factorOfM * common;
            }
        }

        for (int at = 0; at < correlations.Length; at++)
        {
            kernelK[at] = Flushed(kernelK[at]);
            kernelM[at] = Flushed(kernelM[at] * responses[at]);
        }
    }

    /// <summary>The values, with 0 for those that are negligible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Flushed(Vector<double> values)
    {
        Vector<double> isNegligible = Vector.LessThan<double>(Vector.Abs(values), new Vector<double>(Negligible));
        return Vector.AndNot(values, isNegligible);
    }

    /// <summary>x to a power, by repeated squaring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Raise(Vector<double> x, int power)
    {
        Vector<double> result = (power & 1) == 1 ? x : Vector<double>.One;
        for (int rest = power >> 1; rest > 0; rest >>= 1)
        {
            x *= x;
            if ((rest & 1) == 1)
            {
                result *= x;
            }
        }

        return result;
    }
}
