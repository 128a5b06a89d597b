using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace IoCluster.Physics.Barrier;

/// <summary>
/// The slowest modes of one copy. Conjugated with the root of the Boltzmann weight, minus its Fokker–Planck operator is
/// b†b, with b = √T d/dx + V′/(2√T). The modes are the singular vectors of b, and their rates the squares of its
/// singular values: so a rate of 10⁻²⁰ keeps its digits, where an eigenvalue of b†b would lose them all.
/// </summary>
/// <param name="Rates">E_n, rising from E₀ = 0.</param>
/// <param name="Lowering">⟨m|b|n⟩, row by row.</param>
/// <param name="Noise">The relative error that rounding leaves in E₁.</param>
internal sealed record OneCopyModes(double[] Rates, double[] Lowering, double Noise)
{
    /// <summary>The work limit: this many Hermite functions take about half a second.</summary>
    private const int MaxFunctions = 320;

    /// <summary>The lowest <paramref name="count"/> modes, or null if they need too many Hermite functions.</summary>
    public static OneCopyModes? Find(Potential potential, double temperature, int count)
    {
        (double centre, double length, double needed) = ChooseBasis(potential, temperature, count);
        if (!(needed <= MaxFunctions))
        {
            return null;
        }

        int size = (int)needed;
        Matrix<double> b = LoweringOperator(potential.Slope.Shifted(centre), temperature, length, size);
        Svd<double> svd = b.Svd();
        double[][] modes = [.. Enumerable.Range(1, count).Select(n => svd.VT.Row(size - n).ToArray())];
        double[] roots = [.. Enumerable.Range(1, count).Select(n => svd.S[size - n])];
        double[] lowering = new double[count * count];
        for (int n = 1; n < count; n++)
        {
            double[] image = [.. svd.U.Column(size - 1 - n).Take(size)];
            for (int m = 0; m < count; m++)
            {
                lowering[(m * count) + n] = roots[n] * Dense.Dot(modes[m], image);
            }
        }

        // The lowest singular value should be 0, so it shows what the basis misses.
        double noise = Math.Pow(roots[0] / roots[1], 2) + (2e-15 * svd.S[0] / roots[1]);
        return new([0, .. roots.Skip(1).Select(root => root * root)], lowering, noise);
    }

    /// <summary>
    /// Hermite functions fill an ellipse in the plane of position and wave number q, one to an area of 2π. It must hold
    /// the region where the symbol of b†b, T q² + W(x), is below the highest rate wanted plus a margin for the tails.
    /// </summary>
    private static (double Centre, double Length, double Size) ChooseBasis(
        Potential potential, double temperature, int count)
    {
        const int Samples = 1000;
        Polynomial w = (1 / (4 * temperature) * (potential.Slope * potential.Slope)) - (0.5 * potential.Curvature);
        (double Centre, double Radius, double[] WaveNumbers) Region(double rate)
        {
            IReadOnlyList<double> ends = w.Crossings(rate);
            (double left, double right) = ends.Count < 2 ? (double.NaN, double.NaN) : (ends[0], ends[^1]);
            double centre = (left + right) / 2;
            double radius = (right - left) / 2;
            double WaveNumber(int i) => Math.Sqrt(Math.Max(0, rate - w[centre + (radius * Position(i))]) / temperature);
            return (centre, radius, [.. Enumerable.Range(0, Samples).Select(WaveNumber)]);
        }

        static double Position(int i) => ((2.0 * i) + 1 - Samples) / Samples;

        // Bohr and Sommerfeld's count of the modes below a rate.
        double stiffness = potential.Extrema.Max(x => Math.Abs(potential.Curvature[x]));
        double highest = stiffness;
        while (Region(highest) is var (_, width, waves) && 2 * width * waves.Average() / Math.PI < count)
        {
            highest *= 1.15;
        }

        // A tail falls by a factor e in probability for each stiffness. E₁ needs it below exp(−ΔV/T), until rounding
        // takes over.
        double depth = Math.Min((potential.Highest - potential.Lowest) / temperature, 50);
        (double middle, double reach, double[] waveNumbers) = Region((1.2 * highest) + (stiffness * (16 + depth)));
        const double Widening = 1.2;
        double xAxis = Widening * reach;
        double qAxis = waveNumbers.Select((q, i) => q / Math.Sqrt(1 - Math.Pow(Position(i) / Widening, 2))).Max();
        return (middle, Math.Sqrt(xAxis / qAxis), Math.Max(xAxis * qAxis / 2, count + 8));
    }

    /// <summary>
    /// b on the first Hermite functions of x/length. It has extra rows, so that nothing of the image is cut off.
    /// </summary>
    private static Matrix<double> LoweringOperator(Polynomial slope, double temperature, double length, int size)
    {
        // With the ladder operator a: x = length (a + a†)/√2 and d/dx = (a − a†)/(length √2).
        int rows = size + slope.Degree;
        double Lowered(double[] v, int n) => n + 1 < rows ? Math.Sqrt((n + 1) / 2.0) * v[n + 1] : 0;
        double Raised(double[] v, int n, double sign) => n > 0 ? sign * Math.Sqrt(n / 2.0) * v[n - 1] : 0;
        double[] Ladder(double[] v, double sign) =>
            [.. Enumerable.Range(0, rows).Select(n => Lowered(v, n) + Raised(v, n, sign))];

        double root = Math.Sqrt(temperature);
        return Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, size).Select(n =>
        {
            double[] force = new double[rows], unit = new double[rows];
            unit[n] = 1;
            for (int power = slope.Degree; power >= 0; power--)
            {
                force = Ladder(force, 1);
                force[n] += slope.Coefficients[power] * Math.Pow(length, power) / (2 * root);
            }

            Dense.AddScaled(force, root / length, Ladder(unit, -1));
            return force;
        }));
    }
}
