using IoCluster.Physics;
using IoCluster.Physics.Decimation;
using IoCluster.Physics.Oscillator;
using IoCluster.Reports.Fits;
using MathNet.Numerics.RootFinding;
using static IoCluster.Reports.Paper.Claim;
using static IoCluster.Reports.Paper.PSpinData;

namespace IoCluster.Reports.Paper;

/// <summary>The paper's claims about the p-spin.</summary>
internal static class PSpinClaims
{
    /// <summary>Each is computed when it is reached.</summary>
    public static IEnumerable<Claim> All(PSpinData data) => new Func<PSpinData, Claim>[]
    {
        Energy, TransitionStays, _ => PlateauStays(), BetaIsFaster, AccidentalFdt,
        BumpGrows, BumpComesEarlier, SpeedupLaw, Saturation, CopiesGainLittle, CopiesActLikeTwo,
    }.Select(claim => claim(data));

    private static Claim Energy(PSpinData data) => new(
        "energy",
        "The energy per spin is −1/(2T)",
        $"{Text(-0.5 / data.Energies[0].T, 12)} at T = 0.613",
        $"{Text(data.Energies[0].Energy, 12)} at γ = 1, by decimation",
        $"largest deviation at {data.Energies.Count} temperatures up to {Text(data.Energies[^1].T)}",
        Worst(data.Energies.Select(point => Math.Abs(point.Energy + (0.5 / point.T)))),
        1e-10);

    private static Claim TransitionStays(PSpinData data)
    {
        // For τ = a (T − T_d)^−x, three times give T_d, whatever a and x are.
        double[] gammas = [0, Strong, 100];
        double[] temperatures = [0.61238, 0.61239, 0.61241];
        double Divergence(double gamma)
        {
            double[] logs = [.. temperatures.Select(t => Math.Log(data.Time(t, gamma)))];
            double Exponent(int i, double at) =>
                (logs[i] - logs[i + 1]) / Math.Log((temperatures[i + 1] - at) / (temperatures[i] - at));
            double Mismatch(double at) => Exponent(0, at) - Exponent(1, at);
            bool isFound = Brent.TryFindRoot(Mismatch, 0.6, temperatures[0] - 1e-9, 1e-12, 200, out double root);
            return isFound ? root : double.NaN;
        }

        double[] found = [.. gammas.Select(Divergence)];
        return new(
            "transition",
            "T_d does not move",
            Text(PSpin.DynamicalTemperature(P), 7),
            $"τ_α diverges at {Text(found, 7)} for γ = {Text(gammas)}",
            "largest deviation",
            Worst(found.Select(t => Math.Abs(t - PSpin.DynamicalTemperature(P)))),
            1e-6);
    }

    private static Claim PlateauStays()
    {
        const double Temperature = 0.6;
        double[] gammas = [0, 1, Strong];
        double LateCorrelation(double gamma) =>
            DecimationCurves.At(new(P, Temperature, gamma), new(), [1e5])[0].C.M11;
        double[] found = [.. gammas.Select(LateCorrelation)];
        return new(
            "plateau",
            "Below T_d the plateau does not move",
            $"{Text(PSpin.Plateau(P, Temperature), 8)} at T = 0.6",
            $"C₁₁(10⁵) = {Text(found, 8)} at γ = {Text(gammas)}, by decimation",
            "largest deviation",
            Worst(found.Select(c => Math.Abs(c - PSpin.Plateau(P, Temperature)))),
            1e-6);
    }

    private static Claim BetaIsFaster(PSpinData data)
    {
        double[] temperatures = [0.55, 0.6, Cold, 0.62];
        double Gain(double temperature)
        {
            // Above T_d the plateau is that of T_d itself.
            double level = PSpin.Plateau(P, Math.Min(temperature, PSpin.DynamicalTemperature(P))) + 0.05;
            return data.Time(temperature, 0, level) / data.Time(temperature, Strong, level);
        }

        double[] gains = [.. temperatures.Select(Gain)];
        return new(
            "beta_relaxation",
            "The approach to the plateau is faster too, below and above T_d",
            "it is faster",
            $"C₁₁ comes within 0.05 of it {Text(gains, 3)} times sooner at T = {Text(temperatures)} and γ = 2.4",
            "largest ratio of that time to the one at γ = 0",
            Worst(gains.Select(gain => 1 / gain)),
            0.99);
    }

    private static Claim AccidentalFdt(PSpinData data)
    {
        double spin = data.Decimate(Cold, Strong).FdtResidual;
        double oscillator = new HarmonicPair(1, Cold, Strong).FdtResidual;
        return new(
            "accidental_fdt",
            "The accidental FDT, F(1 + Γ) = (C − C(0))/T, holds for the p-spin as for the oscillator",
            "residual 0",
            $"{Text(spin, 1)} by decimation at T = 0.613, γ = 2.4; {Text(oscillator, 1)} for the oscillator",
            "largest residual of any entry at any time",
            Worst([spin, oscillator]),
            1e-10);
    }

    private static Claim BumpGrows(PSpinData data)
    {
        double[] gammas = [0.1, 0.5, 1];
        double[] peaks = [.. gammas.Select(gamma => data.Solve(Cold, gamma).C12Peak)];
        double exponent = Math.Log(peaks[^1] / peaks[0]) / Math.Log(gammas[^1] / gammas[0]);
        return new(
            "bump_height",
            "The bump of C₁₂ grows linearly with γ up to about 1",
            "peak/γ is constant",
            $"{Text(peaks.Zip(gammas, (peak, gamma) => peak / gamma), 3)} at γ = {Text(gammas)} and T = 0.613",
            "distance from 1 of ln(ratio of the peaks)/ln(ratio of the γ), for the ends of that range",
            Math.Abs(exponent - 1),
            0.1);
    }

    private static Claim BumpComesEarlier(PSpinData data)
    {
        double[] gammas = [0.1, 0.5, 1, Strong, 10];
        double[] times = [.. gammas.Select(gamma => data.Solve(Cold, gamma).PeakTime)];
        return new(
            "bump_time",
            "The bump comes earlier as γ grows",
            "it comes earlier",
            $"t = {Text(times, 3)} at γ = {Text(gammas)} and T = 0.613",
            "largest ratio of a time to the one before",
            WorstStep(times),
            0.99);
    }

    /// <summary>The paper argues at small γ and calls the law approximate, so it is tested there.</summary>
    private static Claim SpeedupLaw(PSpinData data)
    {
        double[] gammas = [1, Strong, 10];
        double[] speedups = [.. gammas.Select(gamma => data.Speedup(Cold, gamma))];
        double[] law = [.. gammas.Select(gamma => 1 + (gamma * gamma))];
        Estimate Gain(double gamma)
        {
            Estimate speedup = data.SpeedupWithError(Cold, gamma);
            return speedup with { Value = speedup.Value - 1 };
        }

        Estimate coefficient = Laws.QuadraticCoefficient(Gain);
        return new(
            "speedup",
            "At small γ the speed-up of τ_α is about 1 + γ²",
            "1 + cγ² with c = 1",
            $"c = {coefficient} at T = 0.613. Further out it falls behind: " +
                $"{Text(speedups)} for {Text(law)} at γ = {Text(gammas)}",
            "distance of c from 1",
            Math.Abs(coefficient.Value - 1),
            0.1);
    }

    private static Claim Saturation(PSpinData data)
    {
        Estimate exponent = Laws.AtLargeGamma(gamma => data.SpeedupWithError(Cold, gamma)).Exponent;
        return new(
            "saturation",
            "The speed-up saturates at large γ (a guess, in the paper)",
            "it tends to a constant",
            $"it grows with the exponent {exponent} at T = 0.613. " +
                $"Per unit of drift, √(1 + γ²), it does saturate, at {data.GainPerDrift(Cold)}",
            "its exponent in γ",
            exponent.Value,
            0.1);
    }

    private static Claim CopiesGainLittle(PSpinData data)
    {
        double[] gammas = [0.1, 0.3, 0.5, 0.7, 1, Strong, 10];
        double BestGain(double gamma)
        {
            IEnumerable<double> speedups = Enumerable.Range(3, 6).Select(copies => data.SpeedupOfCopies(copies, gamma));
            return Worst(speedups) / data.Speedup(ForCopies, gamma);
        }

        double[] gains = [.. gammas.Select(BestGain)];
        return new(
            "copies_gain",
            "More than two copies bring only a marginal gain (a guess, in the paper)",
            "a marginal gain",
            $"the best of 3 to 8 copies is {Text(gains, 3)} times as fast as two, at γ = {Text(gammas)} and T = 0.62",
            "the largest of these factors",
            Worst(gains),
            1.5);
    }

    private static Claim CopiesActLikeTwo(PSpinData data)
    {
        int[] counts = [3, 4, 6];
        double[] Found(double gamma) => [.. counts.Select(copies => data.SpeedupOfCopies(copies, gamma))];
        double[] Guessed(double gamma) => [.. counts.Select(copies => data.GuessForCopies(copies, gamma))];
        double Deviation(double gamma) => Worst(Found(gamma).Zip(Guessed(gamma), Off));
        return new(
            "copies_coupling",
            "n copies act like two with a coupling that grows like √n γ (a guess, in the paper)",
            $"for n = 3, 4, 6 the speed-ups {Text(Guessed(0.3))} at γ = 0.3, and {Text(Guessed(10), 3)} at γ = 10",
            $"{Text(Found(0.3))} and {Text(Found(10), 3)}, at T = 0.62. " +
                "An odd number of copies has a motion that no γ speeds up",
            "largest relative deviation",
            Worst([Deviation(0.3), Deviation(10)]),
            0.1);
    }
}
