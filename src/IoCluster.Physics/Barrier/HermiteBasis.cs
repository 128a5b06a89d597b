using MathNet.Numerics.LinearAlgebra;

namespace IoCluster.Physics.Barrier;

/// <summary>The first Hermite functions of (x − centre)/length, on which the modes of one copy are found.</summary>
internal sealed record HermiteBasis(double Centre, double Length, int Size)
{
    /// <summary>The work limit: this many functions take about half a second.</summary>
    private const int MaxFunctions = 320;

    /// <summary>The ellipse is this much wider than the region, so that it need not be tall to hold its ends.</summary>
    private const double Widening = 1.2;

    /// <summary>
    /// A basis for the lowest <paramref name="count"/> modes, or null if it would be too large. Hermite functions fill
    /// an ellipse in the plane of position and wave number q, one to an area of 2π. It must hold the region where the
    /// symbol of b†b, T q² + W(x), is below the highest rate wanted plus a margin for the tails.
    /// </summary>
    public static HermiteBasis? For(Potential potential, double temperature, int count)
    {
        // W = V′²/4T − V″/2.
        Polynomial w = (1 / (4 * temperature) * (potential.Slope * potential.Slope)) - (0.5 * potential.Curvature);
        double stiffness = potential.Extrema.Max(x => Math.Abs(potential.Curvature[x]));
        double highestRate = stiffness;
        while (Region.Below(highestRate, w, temperature).Modes < count)
        {
            highestRate *= 1.15;
        }

        // The probability in a tail falls by a factor e for each stiffness that is added to the rate. E₁ needs it below
        // exp(−ΔV/T), until rounding takes over.
        double depth = Math.Min((potential.Highest - potential.Lowest) / temperature, 50);
        Region region = Region.Below((1.2 * highestRate) + (stiffness * (16 + depth)), w, temperature);

        // These are the half axes of the lowest ellipse of that width which holds every sample of the region's edge.
        static double HeightAt(int i) => Math.Sqrt(1 - Math.Pow(Region.Position(i) / Widening, 2));
        double xAxis = Widening * region.Radius;
        double qAxis = region.WaveNumbers.Select((q, i) => q / HeightAt(i)).Max();
        double size = Math.Max(xAxis * qAxis / 2, count + 8);
        return size <= MaxFunctions ? new HermiteBasis(region.Centre, Math.Sqrt(xAxis / qAxis), (int)size) : null;
    }

    /// <summary>b = √T d/dx + V′/(2√T). It has extra rows, so that nothing of the image is cut off.</summary>
    public Matrix<double> LoweringOperator(Potential potential, double temperature)
    {
        Polynomial slope = potential.Slope.Shifted(Centre);
        IEnumerable<double[]> columns = Enumerable.Range(0, Size).Select(n => Lowered(n, slope, temperature));
        return Matrix<double>.Build.DenseOfColumnArrays(columns);
    }

    /// <summary>b applied to function n.</summary>
    private double[] Lowered(int n, Polynomial slope, double temperature)
    {
        // With the ladder operator a: x = length (a + a†)/√2 and d/dx = (a − a†)/(length √2).
        int rows = Size + slope.Degree;
        double root = Math.Sqrt(temperature);

        // V′(x)/(2√T) is applied by Horner's rule.
        double[] image = new double[rows];
        for (int power = slope.Degree; power >= 0; power--)
        {
            image = Ladder(image, sign: 1);
            image[n] += slope.Coefficients[power] * Math.Pow(Length, power) / (2 * root);
        }

        double[] function = new double[rows];
        function[n] = 1;
        Dense.AddScaled(image, root / Length, Ladder(function, sign: -1));
        return image;
    }

    /// <summary>(a + sign·a†)/√2 applied to a vector.</summary>
    private static double[] Ladder(double[] vector, double sign)
    {
        double[] result = new double[vector.Length];
        for (int n = 0; n < vector.Length; n++)
        {
            double lowered = n + 1 < vector.Length ? Math.Sqrt((n + 1) / 2.0) * vector[n + 1] : 0;
            double raised = n > 0 ? sign * Math.Sqrt(n / 2.0) * vector[n - 1] : 0;
            result[n] = lowered + raised;
        }

        return result;
    }

    /// <summary>Where T q² + W(x) is below a rate: the range of x, and the largest q at even steps across it.</summary>
    private sealed record Region(double Centre, double Radius, double[] WaveNumbers)
    {
        private const int Samples = 1000;

        /// <summary>Bohr and Sommerfeld's count of the modes in it, which is its area over 2π.</summary>
        public double Modes => 2 * Radius * WaveNumbers.Average() / Math.PI;

        /// <summary>Its numbers are NaN if W does not come below the rate.</summary>
        public static Region Below(double rate, Polynomial w, double temperature)
        {
            IReadOnlyList<double> ends = w.Crossings(rate);
            double left = ends.Count < 2 ? double.NaN : ends[0];
            double right = ends.Count < 2 ? double.NaN : ends[^1];
            double centre = (left + right) / 2;
            double radius = (right - left) / 2;
            double WaveNumber(int i) => Math.Sqrt(Math.Max(0, rate - w[centre + (radius * Position(i))]) / temperature);
            return new Region(centre, radius, [.. Enumerable.Range(0, Samples).Select(WaveNumber)]);
        }

        /// <summary>The place of a sample, from −1 to 1.</summary>
        public static double Position(int i) => ((2.0 * i) + 1 - Samples) / Samples;
    }
}
