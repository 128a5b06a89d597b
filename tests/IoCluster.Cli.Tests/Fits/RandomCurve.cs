using IoCluster.Models;
using IoCluster.Physics;
using IoCluster.Reports.Fits;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace IoCluster.Cli.Tests.Fits;

/// <summary>
/// A seeded curve of the real solver, with the law that it truly tends to. The exponents are exact, and the amplitudes
/// come from points far nearer the limit than any row, with no fit.
/// </summary>
internal sealed record RandomCurve(string Name, bool IsCritical, Datum[] Rows, double Exponent, Estimate Amplitude)
{
    /// <summary>The ε above which the model is known to have another law.</summary>
    public double Crossover { get; init; } = double.PositiveInfinity;

    public ScalingLaw Fit(bool fixExponent) => ScalingFit.Of(
        IsCritical ? Asymptote.Critical : Asymptote.Gamma, Rows, fixExponent ? Exponent : null, Crossover);

    /// <summary>How many of its errors a law lies from the truth, in the worse of its two numbers.</summary>
    public double Miss(ScalingLaw law)
    {
        double exponent = law.Exponent.Error > 0 ? Math.Abs(law.Exponent.Value - Exponent) / law.Exponent.Error : 0;
        double amplitude = (Math.Abs(law.Amplitude.Value - Amplitude.Value) - Amplitude.Error) / law.Amplitude.Error;
        return Math.Max(exponent, amplitude);
    }

    /// <summary>Even seeds give τ_α against ε, and odd ones the speed-up against γ.</summary>
    /// <param name="seed">Picks the model, the threshold and the grid.</param>
    /// <param name="nearPlateau">Puts the threshold by the plateau, where another law holds at first.</param>
    public static RandomCurve Draw(int seed, bool nearPlateau = false)
    {
        var random = new Random(seed);
        Mixture model = DrawModel(random);
        double threshold = random.Next(4) == 0 ? 0.05 + (0.85 * random.NextDouble()) : 1 / Math.E;
        if (nearPlateau)
        {
            double gap = LogUniform(random, 1e-5, 0.1) * ((2 * random.Next(2)) - 1);
            threshold = Math.Clamp(model.CriticalPlateau + gap, 0.01, 0.99);
        }

        int copies = random.Next(10) == 0 ? random.Next(3, 5) : 2;
        var system = new Spins(model, new PSpinSolver(new() { Threshold = threshold }), copies);
        RandomCurve curve = seed % 2 == 0 ? AgainstEpsilon(system, random) : AgainstGamma(system, random);
        string terms = string.Join(" + ", model.Terms.Select(term => Invariant($"{term.Weight:g4} q^{term.Power}")));
        string name = Invariant($"{seed}: {terms}, threshold {threshold:g4}, n = {copies}, {curve.Name}");
        return curve with { Name = name };
    }

    /// <summary>The same curve as a random method would give it, with errors from 0.001% to 10%.</summary>
    public RandomCurve WithNoise(int seed)
    {
        var random = new Random(~seed);
        double level = LogUniform(random, 1e-5, 0.1);
        Datum Shaken(Datum row)
        {
            double error = level * row.Value * (0.5 + random.NextDouble());
            return new(row.Coordinate, Normal.Sample(random, row.Value, error), error);
        }

        return this with { Name = Invariant($"{Name}, noise {level:g2}"), Rows = [.. Rows.Select(Shaken)] };
    }

    private static Mixture DrawModel(Random random)
    {
        if (random.Next(2) == 0)
        {
            return Mixture.Pure(random.Next(5) == 0 ? random.Next(2, 31) : random.Next(3, 7));
        }

        int p = random.Next(2, 5);
        return new Mixture((p, 1), (p + (int)LogUniform(random, 1, 16), LogUniform(random, 0.1, 10)));
    }

    private static RandomCurve AgainstEpsilon(Spins system, Random random)
    {
        double gamma = random.Next(4) == 0 ? 0 : LogUniform(random, 0.1, 1e4);
        double from = LogUniform(random, 5e-8, 0.1);
        double[] epsilons = DrawGrid(random, from, Math.Min(100, from * LogUniform(random, 1.2, 1e6)));
        bool diverges = system.Model.CriticalPlateau > system.Solver.Options.Threshold;
        double exponent = diverges ? system.Model.Exponents.Alpha : 0;
        double Scaled(double epsilon) => system.Time(epsilon, gamma).TauAlpha * Math.Pow(epsilon, exponent);

        // The leading correction halves when ε falls to a quarter.
        double Extrapolated(double epsilon) => (2 * Scaled(epsilon / 4)) - Scaled(epsilon);
        double amplitude = diverges ? Extrapolated(4e-9) : Scaled(1e-14);
        double check = diverges ? Extrapolated(16e-9) : Scaled(1e-13);
        Datum[] rows =
        [
            .. from epsilon in epsilons
               let result = system.Time(epsilon, gamma)
               where result.Status is Physics.Status.Ok or Physics.Status.Planted
               select new Datum(epsilon, result.TauAlpha, result.TauAlphaError),
        ];
        string name = Invariant($"γ = {gamma:g4}, {rows.Length} ε from {epsilons[0]:g3} to {epsilons[^1]:g3}");
        double doubt = Math.Abs(amplitude - check) + ((diverges ? 1e-6 : 1e-8) * amplitude);
        return new(name, IsCritical: true, rows, exponent, new(amplitude, doubt))
        {
            Crossover = CriticalRegion.Crossover(system.Model, system.Solver.Options.Threshold, Standard.TauAlpha),
        };
    }

    private static RandomCurve AgainstGamma(Spins system, Random random)
    {
        double epsilon = LogUniform(random, 1e-6, 10);
        double to = LogUniform(random, 10, 1e5);
        double[] gammas = DrawGrid(random, to / LogUniform(random, 1.2, 1e5), to);
        double baseline = system.Time(epsilon, 0).TauAlpha;
        double Speedup(double gamma) => baseline / system.Time(epsilon, gamma).TauAlpha;

        // The speed-up of an odd number of copies may level off.
        double exponent = Math.Round(Math.Log2(Speedup(1e6) / Speedup(5e5)));
        double Scaled(double gamma) => Speedup(gamma) / Math.Pow(gamma, exponent);
        double Extrapolated(double gamma) => (2 * Scaled(gamma)) - Scaled(gamma / 2);
        double amplitude = Extrapolated(1e6);
        Datum[] rows =
        [
            .. from gamma in gammas
               let result = system.Time(epsilon, gamma)
               where result.Status is Physics.Status.Ok or Physics.Status.Planted
               let speedup = baseline / result.TauAlpha
               select new Datum(gamma, speedup, 2 * speedup * result.TauAlphaError / result.TauAlpha),
        ];
        string name = Invariant($"ε = {epsilon:g4}, {rows.Length} γ from {gammas[0]:g3} to {gammas[^1]:g3}");
        double doubt = Math.Abs(amplitude - Extrapolated(5e5)) + (1e-8 * amplitude);
        return new(name, IsCritical: false, rows, exponent, new(amplitude, doubt));
    }

    /// <summary>Even steps in the logarithm, even steps as in a grid of T, or scattered values.</summary>
    private static double[] DrawGrid(Random random, double from, double to)
    {
        int count = (int)LogUniform(random, 5, 60);
        IEnumerable<double> shares = Enumerable.Range(0, count).Select(i => i / (count - 1.0));
        return random.Next(5) switch
        {
            0 => [.. shares.Select(share => double.Lerp(from, to, share))],
            1 => [.. shares.Select(_ => LogUniform(random, from, to)).Order()],
            _ => [.. shares.Select(share => from * Math.Pow(to / from, share))],
        };
    }

    private static double LogUniform(Random random, double from, double to) =>
        from * Math.Pow(to / from, random.NextDouble());

    private sealed record Spins(Mixture Model, PSpinSolver Solver, int Copies)
    {
        public PSpinResult Time(double epsilon, double gamma) =>
            Solver.Solve(Model, Model.Temperature(epsilon), gamma, Copies, CancellationToken.None);
    }
}
