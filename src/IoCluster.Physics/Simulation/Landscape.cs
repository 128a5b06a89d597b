using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Simulation;

/// <summary>Which index tuples the Hamiltonian sums over.</summary>
internal enum CouplingKind
{
    /// <summary>All of them, repeats included, each with variance 1/(2N^(p−1)).</summary>
    Isotropic,

    /// <summary>i₁ &lt; … &lt; i_p, each with variance p!/(2N^(p−1)).</summary>
    Distinct,
}

/// <summary>The random landscapes of one size, at one temperature.</summary>
internal sealed record Landscape(int P, int N, double Temperature, CouplingKind Kind)
{
    /// <summary>Minus the energy per spin of the ground state at infinite N, for p = 2, 3 and 4.</summary>
    private static readonly double[] GroundDepths = [1, 1.172, 1.269];

    /// <summary>
    /// μ = T − p e, the mean curvature of the landscape and so the typical rate of the fastest motion. The energy e
    /// is the liquid's −1/(2T), until that would lie below the ground state.
    /// </summary>
    public double Stiffness => Temperature + Math.Min(P / (2 * Temperature), P * GroundDepths[P - 2]);

    /// <summary>
    /// The energy per spin of a planted start, −f/(2T), with f = 1 for isotropic couplings and Π (N−j)/(N+2j) over
    /// j &lt; p for distinct ones. Each copy also feels the other's planting, which adds about ⟨q^p⟩ to f. That is left
    /// out.
    /// </summary>
    public double Energy => -Strength / (2 * Temperature);

    /// <summary>
    /// The f of <see cref="Energy"/>. The landscape acts like one of infinite N at the temperature T/√f.
    /// </summary>
    public double Strength => Enumerable.Range(0, Kind == CouplingKind.Distinct ? P : 0)
        .Aggregate(1.0, (f, j) => f * (N - j) / (N + (2 * j)));

    /// <summary>
    /// How much two copies with the overlap q share a valley. At even p each valley has a mirror image, so the mean of
    /// q is 0 whatever they do, and q² is taken.
    /// </summary>
    public double Alignment(double overlap) => P % 2 == 0 ? overlap * overlap : overlap;

    /// <summary>T_s, the highest T at which q^p/(2T²) + q + ln(1−q) reaches 0 for some q. Planting holds above it.</summary>
    public static double StaticTemperature(int p)
    {
        if (p == 2)
        {
            return 1;
        }

        // Where it touches 0 its slope vanishes too, which gives 2T² = p q^(p−2) (1−q) and leaves an equation for q.
        double q = Brent.FindRoot(q => (q * q / (p * (1 - q))) + q + Math.Log(1 - q), 0.1, 0.999, 1e-14);
        return Math.Sqrt(p * Math.Pow(q, p - 2) * (1 - q) / 2);
    }

    /// <summary>
    /// Draws both copies uniformly on the sphere, and then couplings under which they are in equilibrium: a J of variance v
    /// has the mean (v/T) σ_{i₁}…σ_{i_p} from each copy.
    /// </summary>
    public void Plant(SeededRandom random, Spins spins, Couplings couplings, Action pulse)
    {
        spins.FillGaussian(random);
        spins.Normalize();
        DrawAround(spins, random, couplings, pulse);
    }

    /// <summary>Draws the model's own, quenched couplings: each J has the mean 0.</summary>
    public void Draw(SeededRandom random, Couplings couplings, Action pulse) =>
        DrawAround(new Spins(N), random, couplings, pulse);

    private void DrawAround(Spins spins, SeededRandom random, Couplings couplings, Action pulse)
    {
        // A sorted tuple stands for all of its orderings, so its variance is that of one, 1/(2N^(p−1)), times their number.
        double power = Enumerable.Repeat((double)N, P - 1).Aggregate((a, b) => a * b);
        double distinctVariance = SpecialFunctions.Factorial(P) / (2 * power);
        int row, column;
        for (row = 0; row < N; row++)
        {
            column = 0;
            Choose(P - 1, row, 1, distinctVariance, spins.First[row], spins.Second[row]);
        }

        // Chooses the remaining indices up to the last one chosen, which has come so many times. The products so far follow.
        void Choose(int remaining, int last, int repeats, double variance, double first, double second)
        {
            if (remaining == 0)
            {
                double mean = variance / Temperature * (first + second);
                couplings.At(row, column++) = (float)((Math.Sqrt(variance) * random.NextGaussian()) + mean);
                return;
            }

            pulse();
            for (int i = 0; i < last; i++)
            {
                Choose(remaining - 1, i, 1, variance, first * spins.First[i], second * spins.Second[i]);
            }

            double repeated = Kind == CouplingKind.Distinct ? 0 : variance / (repeats + 1);
            Choose(remaining - 1, last, repeats + 1, repeated, first * spins.First[last], second * spins.Second[last]);
        }
    }
}
