using System.Numerics;
using IoCluster.Physics;
using IoCluster.Physics.Barrier;
using IoCluster.Physics.Oscillator;
using IoCluster.Reports.Fits;
using static IoCluster.Reports.Paper.Claim;

namespace IoCluster.Reports.Paper;

/// <summary>
/// The paper's claims about one barrier and the oscillator. Unless they say otherwise, V is x⁴/4 − x²/2.
/// </summary>
internal static class BarrierClaims
{
    private static readonly Escape Well = Escape.DoubleWell;

    /// <summary>Each is computed when it is reached.</summary>
    public static IEnumerable<Claim> All(Action pulse)
    {
        foreach (Claim claim in AlongATrajectory(pulse))
        {
            yield return claim;
        }

        yield return GapGrows();
        yield return OscillatorGainsNothing();
        yield return ActionStays();
        yield return ExpansionOrders();
        yield return KramersTime();
        yield return StiffWell();
        yield return EffectiveMemory(pulse);
    }

    private static Claim[] AlongATrajectory(Action pulse)
    {
        const double Temperature = 0.25;
        const double Gamma = 2.4;

        // Each pair of powers stands for a moment such as ⟨x₁²x₂²⟩.
        (int One, int Two)[] powers = [(2, 0), (0, 2), (4, 0), (0, 4), (1, 1), (2, 2), (3, 1)];
        double Power(double u, int power) => Math.Pow(Well.Origin + u, power);
        double Moment(int power) => Well.Potential.Average(u => Power(u, power), Temperature);
        Func<Phase, double> Product((int One, int Two) p) => at => Power(at.X1, p.One) * Power(at.X2, p.Two);
        Func<Phase, double>[] products = [.. powers.Select(Product)];
        SteadyState run = SteadyState.Measure(
            Well.Potential, Temperature, Gamma, duration: 20_000, products, new SeededRandom(1), pulse);
        double Deviation((int One, int Two) p, SampleMean mean) => mean.Distance(Moment(p.One) * Moment(p.Two));
        double entropy = 2 * Gamma * Gamma * Well.Potential.Average(u => Well.Potential.Curvature[u], Temperature);
        return
        [
            new(
                "boltzmann",
                "The Boltzmann distribution of two independent copies stays stationary",
                $"⟨x₁²⟩ = {Text(Moment(2))}, ⟨x₁²x₂²⟩ = {Text(Moment(2) * Moment(2))}",
                $"{WithError(run.Averages[0])} and {WithError(run.Averages[5])} in a simulation at T = 0.25, γ = 2.4",
                "largest deviation of seven moments, in standard errors",
                Worst(powers.Zip(run.Averages, Deviation)),
                4),
            new(
                "entropy_production",
                "Entropy is produced at the rate 2γ²⟨V″⟩",
                Text(entropy),
                $"{WithError(run.EntropyProduction)}, from the heat along that trajectory",
                "deviation in standard errors",
                run.EntropyProduction.Distance(entropy),
                4),
        ];
    }

    private static Claim GapGrows()
    {
        double[] gammas = [0, 0.5, 1, 2.4, 5];
        double[] gaps = [.. gammas.Select(gamma => Gap(0.1, gamma))];
        return new(
            "gap",
            "The spectral gap grows with γ",
            "it grows",
            $"{Text(gaps)} at γ = {Text(gammas)} and T = 0.1",
            "largest ratio of a gap to the next",
            WorstStep(gaps.Reverse()),
            0.99);
    }

    private static Claim OscillatorGainsNothing()
    {
        double[] gammas = [0.5, 2.4, 10];
        (int One, int Two)[] levels = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];
        var harmonic = new Potential(new Polynomial(0, 0, 0.5));
        Spectrum[] spectra = [.. gammas.Select(gamma => Spectrum.Find(harmonic, 1, gamma))];
        double Miss(Spectrum spectrum, double gamma)
        {
            double ToNearestFound(Complex rate) =>
                spectrum.Rates.Select(found => Complex.Abs(found - rate)).DefaultIfEmpty(double.NaN).Min();
            var pair = new HarmonicPair(1, 1, gamma);
            IEnumerable<Complex> exact = levels.Select(n => pair.Rate(n.One, n.Two));
            return Worst([.. exact.Select(ToNearestFound), Off(spectrum.Gap.Real, 1)]);
        }

        IEnumerable<string> gaps = spectra.Select(each => $"{Text(each.Gap.Real, 6)} + {Text(each.Gap.Imaginary, 6)}i");
        return new(
            "oscillator",
            "The oscillator's rates are k(n₁ + n₂ + iγ(n₁ − n₂)), so its gap does not grow",
            "k(1 + iγ)",
            $"{string.Join(", ", gaps)} at γ = {Text(gammas)} and k = 1, by the barrier's eigen-solver",
            "largest error of the five lowest rates",
            Worst(spectra.Zip(gammas, Miss)),
            1e-6);
    }

    private static Claim ActionStays()
    {
        double[] gammas = [0, 1, 2.4, 10, 100];
        double[] actions = [.. gammas.Select(gamma => new Instanton(Well, gamma).Measure().Action)];
        return new(
            "action",
            "The instanton's action is ΔV at every γ",
            Text(Well.Height),
            $"{Text(actions, 7)} at γ = {Text(gammas)}, integrated along the path",
            "largest relative deviation",
            Worst(actions.Select(action => Off(action, Well.Height))),
            1e-6);
    }

    private static Claim ExpansionOrders()
    {
        // The largest miss is read off a grid of times. Both paths take like steps, so their errors nearly cancel.
        const double GridError = 3e-4;
        const double PathError = 1e-13;
        static Estimate LargestMiss(double gamma, Func<Phase, Phase, double> miss)
        {
            var instanton = new Instanton(Well, gamma);
            double[] times = instanton.ChooseTimes();
            double largest = Worst(instanton.Path(times).Zip(instanton.Expansion(times), miss).Select(Math.Abs));
            return new(largest, (GridError * largest) + PathError);
        }

        Estimate first = Laws.Order(gamma => LargestMiss(gamma, (path, series) => path.X1 - series.X1));
        Estimate second = Laws.Order(gamma => LargestMiss(gamma, (path, series) => path.X2 - series.Carried));
        return new(
            "expansion",
            "The instanton is x₁ = x⁰ + γ²z + O(γ⁴), x₂ = x_m + γy + O(γ³)",
            "errors of order 4 and 3",
            $"of order {first} and {second}: V‴(x_m) adds a term in γ² to x₂",
            "largest shortfall of an order",
            Worst([4 - first.Value, 3 - second.Value]),
            0.3);
    }

    private static Claim KramersTime()
    {
        const double Temperature = 0.01;
        double[] gammas = [0, 1, 2.4];
        double[] kramers = [.. gammas.Select(gamma => Well.KramersTime(Temperature, gamma))];
        double[] times = [.. gammas.Select(gamma => 2 / Gap(Temperature, gamma))];
        return new(
            "kramers",
            "As T → 0 the escape takes (2π/λ₊) √(k_M/k_m) exp(ΔV/T)",
            Text(kramers),
            $"2/gap = {Text(times)} at γ = {Text(gammas)} and T = 0.01",
            "largest relative deviation, whose order is T/ΔV",
            Worst(times.Zip(kramers, Off)),
            Temperature / Well.Height);
    }

    private static Claim StiffWell()
    {
        // V′ = x (x − 1)(x − 1 − δ), so k_m = 1 + δ and k_M = δ.
        const double Delta = 1e-3;
        Escape stiff = Escape.From([0, 0, (1 + Delta) / 2, -(2 + Delta) / 3, 0.25]);
        double[] gammas = [0.5, 1, 2.4];
        double Gain(double gamma)
        {
            // Near the top the distance from it decays with the rate λ₊.
            double time = 1 / stiff.LambdaPlus(gamma);
            Phase[] near = new Instanton(stiff, gamma).Path([6 * time, 7 * time]);
            return Math.Log((stiff.Top - near[0].X1) / (stiff.Top - near[1].X1)) / (time * stiff.TopStiffness);
        }

        double[] gains = [.. gammas.Select(Gain)];
        double[] law = [.. gammas.Select(gamma => 1 + (gamma * gamma))];
        return new(
            "stiff_well",
            "From a stiff well the escape is 1 + γ² times faster",
            Text(law),
            $"λ₊/k_M = {Text(gains)} at γ = {Text(gammas)} and k_m = 1000 k_M, read off the instanton",
            "largest relative deviation",
            Worst(gains.Zip(law, Off)),
            0.02);
    }

    private static Claim EffectiveMemory(Action pulse)
    {
        const double Temperature = 0.05;
        SampleMean Mean(Func<int, double> sample) => SampleMean.Of(Enumerable.Range(0, 1000).Select(number =>
        {
            pulse();
            return sample(number);
        }));
        var coupled = new Passage(Well, Temperature, 1);
        var alone = new Passage(Well, Temperature, 0);
        SampleMean both = Mean(number => coupled.Sample(1, number));
        SampleMean bare = Mean(number => alone.Sample(1, number));
        double EffectiveTime(int number) =>
            new EffectiveCopy(Well, Temperature, 1).PassageTime(new SeededRandom(1, number));
        SampleMean effective = Mean(EffectiveTime);
        return new(
            "memory",
            "At low T copy 1 moves as if alone, with the mobility δ(t) + γ² k_m exp(−k_m t) " +
                "and the noise that goes with it",
            $"passage time {WithError(effective)}, simulated from that equation",
            $"{WithError(both)} with both copies at T = 0.05, γ = 1; {WithError(bare)} with no memory",
            "relative deviation, whose order is T/ΔV",
            Off(effective.Value, both.Value),
            Temperature / Well.Height);
    }

    private static double Gap(double temperature, double gamma)
    {
        Spectrum spectrum = Spectrum.Find(Well.Potential, temperature, gamma);
        return spectrum.Doubt == "" ? spectrum.Gap.Real : double.NaN;
    }

    private static string WithError(SampleMean mean) => $"{Text(mean.Value)} ± {Text(mean.Error, 2)}";
}
