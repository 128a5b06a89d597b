using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The equation of coupled copies of a spherical model at infinite N:
/// <code>
///   A⁻¹ C′(t) + T C(t) + (1/T) ∫₀ᵗ K(t−s) C′(s) ds = 0,    C(0) = 1,    K_ab = f′(C_ab).
/// </code>
/// On a plateau its terms nearly cancel, and rounding would swamp what is left. So it is solved for G = C − q·1, where
/// q is the level at which C lingers longest. With K_q = f′(q) and S = T² + K_q it reads
/// <code>
///   (T/S) A⁻¹ G′ + G + Drive·1 + ∫₀ᵗ k(t−s) G′(s) ds = 0,    k = (K − K_q·1)/S,    Drive = (T² q − K_q (1 − q))/S.
/// </code>
/// </summary>
internal readonly struct ReducedEquation
{
    /// <summary>
    /// Where C <see cref="CanRevive"/>, it must stay quiet until this multiple of the time at which it fell quiet. The
    /// first beat is the longest, and its top comes at 1.34 times the time of its node.
    /// </summary>
    public const double LongestBeat = 1.6;

    /// <summary>S.</summary>
    private readonly double _norm;
    private readonly double _perNorm;

    [MethodImpl(AggressiveOptimization)]
    public ReducedEquation(Mixture model, double temperature, double gamma, int copies = 2)
    {
        Model = model;
        Temperature = temperature;
        Coupling = new Coupling(copies, gamma);
        P = model.TermSpan[^1].Power;
        LinearWeight = model.TermSpan[0].Power == 2 ? model.TermSpan[0].Weight : 0;
        Epsilon = model.Epsilon(temperature);
        Plateau = model.Plateau(temperature);
        (Shift, double closesAt) = Lingering.Longest(model, temperature, Plateau);

        double squared = temperature * temperature;
        _norm = squared + model.Derivative(Shift);
        _perNorm = 1 / _norm;

        // K_q (1 − q) is q times the square of the temperature at which C would stop at q.
        Drive = Shift * (temperature - closesAt) * (temperature + closesAt) * _perNorm;
        Friction = temperature * _perNorm;
        Mu = temperature + (model.Derivative(1) / temperature);
        FirstLength = 1 / (Mu * Math.Sqrt(1 + (Coupling.Fastest * Coupling.Fastest)));
        SwingFrequency = Swing.FrequencyOf(this);
        DirectFriction = Friction * Coupling.InverseAt(0, 0);
        LeastFriction = Friction / (1 + (Coupling.Fastest * Coupling.Fastest));
        CrossFriction = Friction * Coupling.LargestOfInverse;
    }

    public Mixture Model { get; }

    public double Temperature { get; }

    public Coupling Coupling { get; }

    public double Gamma => Coupling.Gamma;

    public int Copies => Coupling.Copies;

    /// <summary>The highest power in f. k bends on the scale 1/P of G.</summary>
    public int P { get; }

    /// <summary>The weight of q² in f, which is the factor of C in K.</summary>
    public double LinearWeight { get; }

    /// <summary>ε = T/T_d − 1.</summary>
    public double Epsilon { get; }

    /// <summary>The limit of C₁₁.</summary>
    public double Plateau { get; }

    /// <summary>q, by which G is shifted from C.</summary>
    public double Shift { get; }

    /// <summary>(T² q − K_q (1 − q))/S, which pushes C down past q. It is 0 on a plateau.</summary>
    public double Drive { get; }

    /// <summary>T/S.</summary>
    public double Friction { get; }

    /// <summary>The entries of (T/S) A⁻¹ on its diagonal.</summary>
    public double DirectFriction { get; }

    /// <summary>The largest of those off it.</summary>
    public double CrossFriction { get; }

    /// <summary>The smallest real part among its eigenvalues.</summary>
    public double LeastFriction { get; }

    /// <summary>μ = T + f′(1)/T. At first C moves at μ times the eigenvalues of A.</summary>
    public double Mu { get; }

    /// <summary>The shortest time scale. For two copies it is 1/(μ √(1+γ²)).</summary>
    public double FirstLength { get; }

    /// <summary>The angular frequency of the faint, lasting <see cref="Swing"/>, or 0 if there is none.</summary>
    public double SwingFrequency { get; }

    /// <summary>The amplitude of that swing in C.</summary>
    public double SwingHeight(double time) => Swing.Height(this, time);

    /// <summary>
    /// Whether C can all but come to rest, and then swing up again to this level. Where the kernel is linear about the
    /// limit, C is a band of frequencies, whose edges beat like 2J₁(x)/x. The first and highest revival is 0.133 of the
    /// whole drop. That takes weak damping. In a pair of pure models it also takes a T far from T_d, where neither edge
    /// outweighs the other.
    /// </summary>
    public bool CanRevive(double level)
    {
        bool isPurePair = Model.TermSpan.Length == 1 && Copies == 2;
        bool isFarFromTransition = Epsilon < -0.3 || (P == 2 && Epsilon > 0.5);
        bool hasTwoEdges = !isPurePair || isFarFromTransition;
        bool isWeaklyDamped = Coupling.Fastest >= 4;
        bool isLowEnough = level - Plateau < 0.2 * (1 - Plateau);
        return hasTwoEdges && isWeaklyDamped && isLowEnough;
    }

    /// <summary>k and its derivative dk/dG, for one entry on the diagonal and two off it.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Kernel<T>(in Entries<T> g, out Entries<T> k, out Entries<T> derivative)
        where T : unmanaged, IRegister<T>
    {
        ReadOnlySpan<Term> terms = Model.TermSpan;
        KernelOf(terms[0], g, out k, out derivative);
        for (int i = 1; i < terms.Length; i++)
        {
            KernelOf(terms[i], g, out Entries<T> more, out Entries<T> moreDerivative);
            k.E11 += more.E11;
            k.E12 += more.E12;
            k.E21 += more.E21;
            derivative.E11 += moreDerivative.E11;
            derivative.E12 += moreDerivative.E12;
            derivative.E21 += moreDerivative.E21;
        }
    }

    /// <summary>The change in K that goes with this change in k.</summary>
    public double KernelChange(double change) => change * _norm;

    /// <summary>What one term of f gives to k = (p·weight/2S) (C^(p−1) − q^(p−1)·1).</summary>
    [MethodImpl(AggressiveInlining)]
    public void KernelOf<T>(Term term, in Entries<T> g, out Entries<T> k, out Entries<T> derivative)
        where T : unmanaged, IRegister<T>
    {
        // Powers up to n = p − 2 by squaring. On the diagonal, excess = C₁₁ⁿ − qⁿ is formed without a subtraction:
        // squaring turns it into excess·(excess + 2qⁿ), and one more factor into excess·C₁₁ + qⁿ G₁₁.
        int n = term.Power - 2;
        T c11 = g.E11 + Shift;
        T excess = n == 0 ? 0 : g.E11;
        T power12 = n == 0 ? 1 : g.E12;
        T power21 = n == 0 ? 1 : g.E21;
        double shiftPower = n == 0 ? 1 : Shift;
        for (int bit = BitOperations.Log2((uint)n) - 1; bit >= 0; bit--)
        {
            excess *= excess + (2 * shiftPower);
            power12 *= power12;
            power21 *= power21;
            shiftPower *= shiftPower;
            if (((n >> bit) & 1) == 1)
            {
                excess = T.MultiplyAdd(excess, c11, shiftPower * g.E11);
                power12 *= g.E12;
                power21 *= g.E21;
                shiftPower *= Shift;
            }
        }

        double amplitude = term.Power * term.Weight * (0.5 * _perNorm);
        k.E11 = amplitude * T.MultiplyAdd(excess, c11, shiftPower * g.E11);
        k.E12 = amplitude * power12 * g.E12;
        k.E21 = amplitude * power21 * g.E21;

        T slope = (n + 1) * amplitude;
        derivative.E11 = slope * (excess + shiftPower);
        derivative.E12 = slope * power12;
        derivative.E21 = slope * power21;
    }
}
