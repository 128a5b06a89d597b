using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace IoCluster.Physics.Barrier;

/// <summary>Arnoldi's method on L⁻¹, whose largest eigenvalues belong to the slowest rates of L.</summary>
internal static class Arnoldi
{
    /// <summary>The residual at which an eigenvalue counts as converged, relative to its real part.</summary>
    public const double Precision = 1e-7;

    /// <summary>A slower mode with a large imaginary part needs about this many vectors to show.</summary>
    private const int FewestVectors = 10;

    private const int MostVectors = 60;

    /// <summary>The rates that converged, by rising real part, or none unless the slowest is among them.</summary>
    public static Complex[] SlowRates(TwoCopyOperator twoCopies, double workLimit, Action? pulse)
    {
        // The real part of an eigenvalue is the mean of E in its eigenvector, so a slow one lies mostly on the lowest
        // products of modes, whatever its imaginary part. The first vector is an irregular mixture of those.
        double[] first = twoCopies.Build((i, j) => i + j is > 0 and <= 3 ? 1 / (i + (Math.PI * j)) : 0);
        List<double[]> basis = [Normalised(first)];
        double[,] hessenberg = new double[MostVectors + 1, MostVectors];
        for (int size = 1; size <= MostVectors; size++)
        {
            if (twoCopies.Invert(basis[^1], workLimit, pulse) is not { } next)
            {
                break;
            }

            // The second pass removes what rounding has left in the first.
            Orthogonalise(next, basis, hessenberg);
            Orthogonalise(next, basis, hessenberg);
            double remainder = Math.Sqrt(Dense.Dot(next, next));
            hessenberg[size, size - 1] = remainder;

            Matrix<Complex> projected = Matrix<Complex>.Build.Dense(size, size, (i, j) => hessenberg[i, j]);
            Complex[] rates = ConvergedRates(projected, remainder);
            if (rates.Length > 0)
            {
                return rates;
            }

            basis.Add(Normalised(next));
        }

        return [];
    }

    /// <summary>One pass of Gram and Schmidt. What it takes out is added to the newest column of the matrix.</summary>
    private static void Orthogonalise(double[] vector, List<double[]> basis, double[,] hessenberg)
    {
        for (int k = 0; k < basis.Count; k++)
        {
            double overlap = Dense.Dot(vector, basis[k]);
            hessenberg[k, basis.Count - 1] += overlap;
            Dense.AddScaled(vector, -overlap, basis[k]);
        }
    }

    /// <summary>The rates from the eigenvalues of L⁻¹, as it is projected on the vectors so far.</summary>
    private static Complex[] ConvergedRates(Matrix<Complex> projected, double remainder)
    {
        Evd<Complex> evd = projected.Evd(Symmetricity.Asymmetric);
        double largest = evd.EigenValues.Max(value => value.Magnitude);

        // If L⁻¹ leads to no new direction, more vectors cannot show a slower mode.
        bool hasClosed = remainder <= 1e-9 * largest;
        if (projected.RowCount < FewestVectors && !hasClosed)
        {
            return [];
        }

        (Complex Rate, bool Converged) Estimate(int index)
        {
            Complex value = evd.EigenValues[index];
            MathNet.Numerics.LinearAlgebra.Vector<Complex> vector = evd.EigenVectors.Column(index);
            double residual = remainder * vector[^1].Magnitude / vector.L2Norm();
            return (1 / value, residual <= Precision * Math.Abs(value.Real));
        }

        // Far smaller values are the rounding of the largest.
        bool IsAboveRounding(int index) => evd.EigenValues[index].Magnitude > 1e-7 * largest;
        IEnumerable<int> indices = Enumerable.Range(0, projected.RowCount).Where(IsAboveRounding);
        (Complex Rate, bool Converged)[] estimates = [.. indices.Select(Estimate).OrderBy(e => e.Rate.Real)];
        if (!estimates[0].Converged)
        {
            return [];
        }

        return [.. estimates.Where(e => e.Converged).Select(e => e.Rate)];
    }

    private static double[] Normalised(double[] vector)
    {
        double norm = Math.Sqrt(Dense.Dot(vector, vector));
        return [.. vector.Select(x => x / norm)];
    }
}
