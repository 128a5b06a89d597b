using IoCluster.Physics.Statics;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The matrix A of n copies: 1 on the diagonal, −γ above it and γ below. Each of its columns is the one before, moved
/// down by one place, with a change of sign for the entry that wraps around. So are those of its powers and its
/// inverse.
/// </summary>
internal readonly record struct Coupling(int Copies, double Gamma)
{
    public const int MostCopies = 8;

    /// <summary>
    /// cot((2j + 1)π/2n) for each n. They are rounded, since the last digit of a tangent differs between machines.
    /// </summary>
    private static readonly double[][] Cotangents = [.. Enumerable.Range(0, MostCopies + 1).Select(CotangentsOf)];

    /// <summary>
    /// The eigenvalues of A are 1 ± iγ times each of these, and at odd n also 1. The largest is first.
    /// </summary>
    public ReadOnlySpan<double> Modes => Cotangents[Copies];

    /// <summary>The imaginary part of the largest eigenvalue.</summary>
    public double Fastest => Math.Abs(Gamma) * Modes[0];

    /// <summary>The largest modulus of an entry of A⁻¹ off its diagonal. It stands next to the diagonal.</summary>
    public double LargestOfInverse => Math.Max(Math.Abs(InverseAt(1, 0)), Math.Abs(InverseAt(0, 1)));

    public double At(int row, int column) => row == column ? 1 : Math.Sign(row - column) * Gamma;

    /// <summary>
    /// An entry of A⁻¹. With u = 1 + γ and v = 1 − γ, it is (uⁿ⁻¹ + vⁿ⁻¹)/(uⁿ + vⁿ) on the diagonal, and
    /// −2γ uⁿ⁻¹⁻ʲ vʲ⁻¹/(uⁿ + vⁿ) at j places below it.
    /// </summary>
    public double InverseAt(int row, int column)
    {
        if (row < column)
        {
            return -InverseAt(row + Copies, column);
        }

        if (row == column)
        {
            return EvenPart(Copies - 1) / EvenPart(Copies);
        }

        int below = row - column;
        double numerator = -Gamma * Powers.Raise(1 + Gamma, Copies - 1 - below) * Powers.Raise(1 - Gamma, below - 1);
        return numerator / EvenPart(Copies);
    }

    private static double[] CotangentsOf(int copies)
    {
        double Cotangent(int mode) => 1 / Math.Tan(((2 * mode) + 1) * Math.PI / (2 * copies));
        return [.. Enumerable.Range(0, copies / 2).Select(mode => Math.Round(Cotangent(mode), 6))];
    }

    /// <summary>(uᵐ + vᵐ)/2, from the even powers of γ alone, so that nothing cancels.</summary>
    private double EvenPart(int m)
    {
        double even = 1;
        double odd = 0;
        for (int i = 0; i < m; i++)
        {
            double nextEven = even + (Gamma * odd);
            odd += Gamma * even;
            even = nextEven;
        }

        return even;
    }
}
