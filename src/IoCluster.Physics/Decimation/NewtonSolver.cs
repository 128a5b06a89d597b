using MathNet.Numerics.Providers.LinearAlgebra;

namespace IoCluster.Physics.Decimation;

/// <summary>
/// Solves a long series of small systems that each resemble the last. The Jacobian comes from differences, and is kept
/// for as long as it serves.
/// </summary>
/// <param name="size">The number of unknowns, each of order 1.</param>
/// <param name="equations">Writes the residuals of its first argument into its second. They are of order 1 too.</param>
internal sealed class NewtonSolver(int size, Action<double[], double[]> equations)
{
    /// <summary>One more correction follows this residual, and leaves only rounding.</summary>
    private const double Converged = 1e-13;

    /// <summary>A Jacobian that gains fewer than two digits in an iteration is renewed.</summary>
    private const double Contraction = 0.01;

    /// <summary>The step of the differences, near the square root of the machine's precision.</summary>
    private const double Nudge = 1.0 / (1 << 26);

    private const int MaxIterations = 20;

    private readonly double[] _inverse = new double[size * size];
    private readonly double[] _residual = new double[size];
    private readonly double[] _nudged = new double[size];
    private bool _hasJacobian;

    /// <summary>Improves the guess in <paramref name="x"/>. Returns false if it does not converge.</summary>
    public bool Solve(double[] x)
    {
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            equations(x, _residual);
            double norm = 0;
            foreach (double residual in _residual)
            {
                norm += Math.Abs(residual);
            }

            bool isSlow = norm > Converged && norm > Contraction * previous;
            if (!_hasJacobian || isSlow)
            {
                InvertJacobian(x);
            }

            for (int row = 0; row < size; row++)
            {
                double correction = 0;
                for (int column = 0; column < size; column++)
                {
                    correction += _inverse[(column * size) + row] * _residual[column];
                }

                x[row] -= correction;
            }

            if (norm <= Converged)
            {
                return true;
            }

            previous = norm;
        }

        return false;
    }

    private void InvertJacobian(double[] x)
    {
        for (int column = 0; column < size; column++)
        {
            double kept = x[column];
            x[column] += Nudge;
            equations(x, _nudged);
            x[column] = kept;
            for (int row = 0; row < size; row++)
            {
                _inverse[(column * size) + row] = (_nudged[row] - _residual[row]) / Nudge;
            }
        }

        ManagedLinearAlgebraProvider.Instance.LUInverse(_inverse, size);
        _hasJacobian = true;
    }
}
