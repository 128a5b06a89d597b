using System.Numerics;
using IoCluster.Physics.Simulation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Tests.Simulation;

/// <summary>The exact Boltzmann energy of one matrix of couplings at p = 2. The benchmarks use it too.</summary>
internal static class QuadraticLandscape
{
    /// <summary>The energy per spin of the sample that a start names.</summary>
    public static double Energy(StartKey key)
    {
        int n = key.Landscape.N;
        using var couplings = new Couplings(2, n, () => { });
        key.Draw([couplings], () => { });
        double Entry(int i, int k) => couplings.At(Math.Max(i, k), Math.Min(i, k)) / (i == k ? 1.0 : 2.0);
        Matrix<double> matrix = Matrix<double>.Build.Dense(n, n, Entry);
        double[] eigenvalues = [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(z => z.Real)];
        return Energy(eigenvalues, key.Landscape.Temperature);
    }

    /// <summary>
    /// With H = −Σ λ σ² and Σσ² = N, the partition function is ∫ dz exp(Nz) Π (z − λ/T)^(−1/2), on a path that passes
    /// to the right of every λ/T. Under that integral ⟨σ²⟩ = 1/(2(z − λ/T)).
    /// </summary>
    public static double Energy(double[] eigenvalues, double temperature)
    {
        int n = eigenvalues.Length;
        double[] poles = Array.ConvertAll(eigenvalues, lambda => (lambda - eigenvalues.Max()) / temperature);
        double saddle = Brent.FindRoot(z => poles.Sum(pole => 0.5 / (z - pole)) - n, 0.25 / n, 1, 1e-12);

        // The path is a parabola through the saddle, which opens to the left, where exp(Nz) dies out.
        Complex weight = 0;
        Complex energy = 0;
        double width = 1 / Math.Sqrt(poles.Sum(pole => 0.5 / Math.Pow(saddle - pole, 2)));
        for (double t = -60 * width; t <= 60 * width; t += width / 16)
        {
            var z = new Complex(saddle - (t * t / (n * width * width * 8)), t);
            var slope = new Complex(-t / (n * width * width * 4), 1);
            Complex exponent = n * (z - saddle);
            Complex depth = 0;
            for (int i = 0; i < n; i++)
            {
                exponent -= Complex.Log((z - poles[i]) / (saddle - poles[i])) / 2;
                depth += eigenvalues[i] / (2 * (z - poles[i]));
            }

            weight += slope * Complex.Exp(exponent);
            energy -= slope * Complex.Exp(exponent) * depth;
        }

        return (energy / weight).Real / n;
    }
}
