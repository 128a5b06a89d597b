using System.Numerics;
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

    /// <summary>Beyond this relative change between two bases, the change says nothing about the error.</summary>
    private const double Meaningless = 0.02;

    /// <summary>The work limit, in multiplications: about a second.</summary>
    private const double MaxWork = 6e9;

    /// <summary>From this ΔV/T, noise in the slowest mode is rounding, which no larger basis cures.</summary>
    private const double HighBarrier = 40;

    private const string OutOfReach = "the gap is out of reach: its basis did not converge within the work limit";
    private const string TooSmall = "the gap is too small to be told from 0; tau_kramers serves for so high a barrier";
    private const string HiddenByRounding =
        "the gap is so small that rounding hides whether it has converged; tau_kramers serves for so high a barrier";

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
            if (Rates.Count == 0)
            {
                return new(double.NaN, double.NaN);
            }

            Complex slowest = Rates[0];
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
            var current = new Spectrum(Arnoldi.SlowRates(twoCopies, MaxWork - work, pulse), double.NaN, "");
            work += twoCopies.Work;
            if (work > MaxWork && current.Rates.Count == 0)
            {
                break;
            }

            double change = (current.Gap - previous.Gap).Magnitude / current.Gap.Real;
            double error = (2 * change) + modes.Noise + Arnoldi.Precision;
            string doubt = error <= Tolerance ? "" : Invariant($"the gap may be off by a relative {error:0.0e0}");

            // The last change bounds the error only where the changes fall fast. At large γ they are small and steady,
            // and add up to much more than the last.
            bool fallsFast = change <= Settled || change < Math.Min(Meaningless, previousChange / 3);
            if (modes.Noise < Meaningless && fallsFast)
            {
                best = new(current.Rates, error * current.Gap.Real, doubt);
            }
            else
            {
                // Changes within the noise fall or rise by chance, so more work would not help.
                bool isRounding = highBarrier && change <= modes.Noise;
                best = isRounding ? unknown with { Doubt = HiddenByRounding } : unknown;
            }

            // At a high barrier the error that is left is rounding, which no larger basis cures.
            if (change <= Settled && (error <= Tolerance || highBarrier))
            {
                break;
            }

            previous = current;
            previousChange = change;
        }

        return best;
    }
}
