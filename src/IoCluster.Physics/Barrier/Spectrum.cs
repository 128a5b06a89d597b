using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static System.FormattableString;

namespace IoCluster.Physics.Barrier;

/// <summary>The slow, non-zero eigenvalues of minus the two-copy Fokker–Planck operator.</summary>
/// <param name="Rates">Those that converged, by rising real part. It is empty if not even the gap is known.</param>
/// <param name="Error">The distance by which the gap may be off, in the complex plane.</param>
/// <param name="Doubt">Why the gap is not within the tolerance, or nothing if it is.</param>
internal sealed record Spectrum(IReadOnlyList<Complex> Rates, double Error, string Doubt)
{
    /// <summary>The error allowed in the gap, relative to its real part.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>The relative change between two bases at which no larger one is tried.</summary>
    private const double Settled = 1e-5;

    /// <summary>
    /// The residual at which an eigenvalue within one basis counts as converged, relative to its real part.
    /// </summary>
    private const double Precision = 1e-7;

    /// <summary>Beyond this relative change between two bases, the change says nothing about the error.</summary>
    private const double Meaningless = 0.02;

    /// <summary>The work limit, in multiplications: about a second.</summary>
    private const double MaxWork = 6e9;

    /// <summary>From this ΔV/T, noise in the slowest mode is rounding, which no larger basis cures.</summary>
    private const double HighBarrier = 40;

    private const int MaxKrylovVectors = 60;

    private const string OutOfReach = "the gap is out of reach: its basis did not converge within the work limit";
    private const string TooSmall = "the gap is too small to be told from 0; tau_kramers serves for so high a barrier";

    /// <summary>
    /// The modes of one copy in each basis that is tried. The boundary layer at the top narrows as γ grows, and needs
    /// more.
    /// </summary>
    private static readonly int[] Bases = [16, 24, 32, 48, 64, 88];

    /// <summary>
    /// The eigenvalue with the smallest real part, with an imaginary part of 0 or more. NaN if it is not known.
    /// </summary>
    public Complex Gap
    {
        get
        {
            if (Rates is not [var slowest, ..])
            {
                return new(double.NaN, double.NaN);
            }

            double frequency = Math.Abs(slowest.Imaginary);
            bool isRounding = frequency < 1e-12 * slowest.Real;
            return new(slowest.Real, isRounding ? 0 : frequency);
        }
    }

    /// <summary>Solves in larger and larger bases until two agree.</summary>
    public static Spectrum Find(Potential potential, double temperature, double gamma, Action? pulse = null)
    {
        var unknown = new Spectrum([], double.NaN, OutOfReach);
        Spectrum best = unknown;
        Spectrum previous = unknown;
        double previousChange = double.NaN;
        double work = 0;
        bool highBarrier = potential.Highest - potential.Lowest > HighBarrier * temperature;
        foreach (int count in Bases)
        {
            pulse?.Invoke();
            if (OneCopyModes.Find(potential, temperature, count) is not { } modes)
            {
                break;
            }

            if (modes.Noise > Meaningless && highBarrier)
            {
                return new([], double.NaN, TooSmall);
            }

            var twoCopies = new TwoCopyOperator(modes, gamma);
            var current = new Spectrum(Arnoldi(twoCopies, MaxWork - work, pulse), double.NaN, "");
            work += twoCopies.Work;
            if (work > MaxWork && current.Rates.Count == 0)
            {
                break;
            }

            // The last change bounds the error only where the changes fall fast. At large γ they creep, towards a far
            // limit.
            double change = (current.Gap - previous.Gap).Magnitude / current.Gap.Real;
            double error = (2 * change) + modes.Noise + Precision;
            string doubt = error <= Tolerance ? "" : Invariant($"the gap may be off by a relative {error:0.0e0}");
            bool fallsFast = change <= Settled || change < Math.Min(Meaningless, previousChange / 3);
            bool isKnown = modes.Noise < Meaningless && fallsFast;
            best = isKnown ? new(current.Rates, error * current.Gap.Real, doubt) : unknown;
            if (change <= Settled && (error <= Tolerance || highBarrier))
            {
                break;
            }

            previous = current;
            previousChange = change;
        }

        return best;
    }

    /// <summary>
    /// Arnoldi's method on L⁻¹. The real part of an eigenvalue is the mean of E in its eigenvector, so a slow one lies
    /// mostly on the lowest products of modes, whatever its imaginary part. The first vector is an irregular mixture of
    /// those.
    /// </summary>
    private static Complex[] Arnoldi(TwoCopyOperator twoCopies, double workLimit, Action? pulse)
    {
        double[] first = twoCopies.Build((i, j) => i + j is > 0 and <= 3 ? 1 / (i + (Math.PI * j)) : 0);
        List<double[]> basis = [Normalised(first)];
        double[,] hessenberg = new double[MaxKrylovVectors + 1, MaxKrylovVectors];
        for (int size = 1; size <= MaxKrylovVectors; size++)
        {
            if (twoCopies.Invert(basis[^1], workLimit, pulse) is not { } next)
            {
                break;
            }

            for (int k = 0; k < 2 * size; k++) // Gram and Schmidt, twice over
            {
                double overlap = Dense.Dot(next, basis[k % size]);
                hessenberg[k % size, size - 1] += overlap;
                Dense.AddScaled(next, -overlap, basis[k % size]);
            }

            double remainder = hessenberg[size, size - 1] = Math.Sqrt(Dense.Dot(next, next));
            Matrix<Complex> projected = Matrix<Complex>.Build.Dense(size, size, (i, j) => hessenberg[i, j]);
            if (ConvergedRates(projected, remainder) is { Length: > 0 } rates)
            {
                return rates;
            }

            basis.Add(Normalised(next));
        }

        return [];
    }

    /// <summary>
    /// The converged eigenvalues of L from those of the projected L⁻¹, or none unless the slowest is among them.
    /// </summary>
    private static Complex[] ConvergedRates(Matrix<Complex> projected, double remainder)
    {
        Evd<Complex> evd = projected.Evd(Symmetricity.Asymmetric);
        double largest = evd.EigenValues.Max(value => value.Magnitude);

        // Far smaller values are the rounding of the largest.
        (Complex Rate, bool Converged)[] estimates =
        [
            .. evd.EigenValues.Index().Where(pair => pair.Item.Magnitude > 1e-7 * largest).Select(pair =>
            {
                MathNet.Numerics.LinearAlgebra.Vector<Complex> vector = evd.EigenVectors.Column(pair.Index);
                double residual = remainder * vector[^1].Magnitude / vector.L2Norm();
                return (Rate: 1 / pair.Item, Converged: residual <= Precision * Math.Abs(pair.Item.Real));
            }).OrderBy(estimate => estimate.Rate.Real),
        ];

        // A slower mode with a large imaginary part needs some vectors to show, unless the space has closed.
        bool searched = projected.RowCount >= 10 || remainder <= 1e-9 * largest;
        return searched && estimates[0].Converged ? [.. estimates.Where(e => e.Converged).Select(e => e.Rate)] : [];
    }

    private static double[] Normalised(double[] vector)
    {
        double norm = Math.Sqrt(Dense.Dot(vector, vector));
        return [.. vector.Select(x => x / norm)];
    }
}
