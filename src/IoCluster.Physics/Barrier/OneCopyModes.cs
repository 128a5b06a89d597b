using MathNet.Numerics.LinearAlgebra.Factorization;

namespace IoCluster.Physics.Barrier;

/// <summary>
/// The slowest modes of one copy. Conjugated with the root of the Boltzmann weight, minus its Fokker–Planck operator is
/// b†b, with b = √T d/dx + V′/(2√T). The modes are the singular vectors of b, and their rates the squares of its
/// singular values: so a rate of 10⁻²⁰ keeps its digits, where an eigenvalue of b†b would lose them all.
/// </summary>
/// <param name="Rates">E_n, rising from E₀ = 0.</param>
/// <param name="Lowering">⟨m|b|n⟩, row by row.</param>
/// <param name="Noise">The relative error that rounding and the finite basis leave in E₁.</param>
internal sealed record OneCopyModes(double[] Rates, double[] Lowering, double Noise)
{
    /// <summary>The rounding error of a singular value, as a share of the largest.</summary>
    private const double SvdRounding = 1e-15;

    /// <summary>The lowest <paramref name="count"/> modes, or null if they need too many Hermite functions.</summary>
    public static OneCopyModes? Find(Potential potential, double temperature, int count)
    {
        if (HermiteBasis.For(potential, temperature, count) is not { } basis)
        {
            return null;
        }

        // The singular values come largest first, so mode n is at the n-th place from the end.
        Svd<double> svd = basis.LoweringOperator(potential, temperature).Svd();
        int PlaceOf(int mode) => basis.Size - 1 - mode;
        double[][] modes = [.. Enumerable.Range(0, count).Select(n => svd.VT.Row(PlaceOf(n)).ToArray())];
        double[] roots = [.. Enumerable.Range(0, count).Select(n => svd.S[PlaceOf(n)])];

        // b|n⟩ is √E_n times the left singular vector, and b|0⟩ = 0.
        double[] lowering = new double[count * count];
        for (int n = 1; n < count; n++)
        {
            double[] image = [.. svd.U.Column(PlaceOf(n)).Take(basis.Size)];
            for (int m = 0; m < count; m++)
            {
                lowering[(m * count) + n] = roots[n] * Dense.Dot(modes[m], image);
            }
        }

        // The lowest singular value should be 0, so it shows what the basis misses.
        double missed = Math.Pow(roots[0] / roots[1], 2);
        double rounding = 2 * SvdRounding * svd.S[0] / roots[1];
        double[] rates = [0, .. roots.Skip(1).Select(root => root * root)];
        return new(rates, lowering, missed + rounding);
    }
}
