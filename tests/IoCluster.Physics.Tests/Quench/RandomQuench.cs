using IoCluster.Physics.Quench;
using static System.FormattableString;

namespace IoCluster.Physics.Tests.Quench;

/// <summary>The largest true errors of one quench, each in units of its estimate.</summary>
/// <param name="Energy">Of either copy's energy, at any time.</param>
/// <param name="Passage">Of the first passage of any target.</param>
/// <param name="Estimate">The largest estimate of the energy's error, in units of the tolerance.</param>
/// <param name="TookLongSteps">Whether long steps had taken over by the end.</param>
internal readonly record struct ErrorRatios(double Energy, double Passage, double Estimate, bool TookLongSteps);

/// <summary>A quench from anywhere in the allowed range, to be compared with a much finer solution of it.</summary>
internal sealed record RandomQuench(QuenchProblem Problem, double Tolerance, double Time, long? ShortStrides = null)
{
    /// <summary>The finer solution has this share of the tolerance, or this share of 10⁻⁵ if that is less.</summary>
    private const double Finer = 1e-3;

    /// <param name="seed">Which quench.</param>
    /// <param name="longest">The longest time, in units of that of the fastest motion.</param>
    public static RandomQuench Draw(int seed, double longest)
    {
        var random = new Random(seed);
        double LogUniform(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        bool Chance(double probability) => random.NextDouble() < probability;
        int PowerAbove(int lowest) => Chance(0.7) ? Math.Min(50, lowest + random.Next(4)) : random.Next(lowest, 51);
        double Weight() => Chance(0.5) ? 1 : LogUniform(1e-3, 1e3);

        int p = PowerAbove(2);
        bool isPure = p == 50 || Chance(0.4);
        Mixture mixture =
            isPure ? new Mixture((p, Weight())) : new Mixture((p, Weight()), (PowerAbove(p + 1), Weight()));
        double transition = mixture.DynamicalTemperature;
        double OverTransition() => Chance(0.7) ? LogUniform(0.2, 2) : LogUniform(0.01, 100);
        double Temperature() => Chance(0.2) ? 0 : transition * OverTransition();
        int Sign() => Chance(0.5) ? 1 : -1;
        double Strength() => LogUniform(0.1, Chance(0.6) ? 10 : 100);
        double Gamma() => Chance(0.2) ? 0 : Sign() * Strength();
        double initial = Chance(0.4) ? double.PositiveInfinity : transition * (1 + LogUniform(1e-4, 10));

        int Several() => random.Next(2, Chance(0.6) ? 3 : 12);
        int count = Chance(0.5) ? 1 : Several();
        Corner[] corners = [.. Enumerable.Range(0, count).Select(_ => new Corner(0, Temperature(), Gamma()))];

        // The corners get their times last, since the length of the quench follows from their T and γ.
        var equations = new QuenchEquations(new QuenchProblem(mixture, initial, Protocol.Constant(0, 0)));
        double time = LogUniform(2, longest) * corners.Min(equations.ShortestTime);
        double[] times = [0, .. corners.Skip(1).Select(_ => 1.2 * time * random.NextDouble()).Order()];
        var protocol = new Protocol([.. corners.Zip(times, (corner, t) => corner with { Time = t })]);
        double tolerance = Chance(0.5) ? 1e-6 : LogUniform(1e-7, 1e-2);
        return new RandomQuench(new QuenchProblem(mixture, initial, protocol), tolerance, time);
    }

    /// <summary>
    /// A quench with at most a ramp, in which long steps start early. It goes as far as 500 short strides would, so
    /// that the finer solution can be had from short steps alone.
    /// </summary>
    public static RandomQuench DrawLong(int seed)
    {
        QuenchProblem drawn = Draw(seed, longest: 20).Problem;
        QuenchProblem problem = drawn with { Protocol = new Protocol([.. drawn.Protocol.Corners.Take(2)]) };
        var probe = new QuenchRun(problem, tolerance: 1e-6);
        while (probe.Strides < 50)
        {
            probe.Advance();
        }

        double tolerance = 1e-5 * Math.Sqrt(problem.Mixture.Value(1));
        return new RandomQuench(problem, tolerance, Time: 10 * probe.Time, ShortStrides: 50);
    }

    /// <summary>
    /// Solves it twice, and compares the energies at 200 times. At every tenth of those, the energy also serves as a
    /// target whose passages are compared.
    /// </summary>
    public ErrorRatios Compare()
    {
        QuenchRun run = Solve(Tolerance, ShortStrides);
        QuenchHistory solved = run.History;
        QuenchHistory finer = Solve(Finer * Math.Min(Tolerance, 1e-5), shortStrides: long.MaxValue).History;
        double energy = 0;
        double passage = 0;
        double estimate = 0;
        for (int k = 1; k <= 200; k++)
        {
            double time = Time * Math.Pow(k / 200.0, 3);
            QuenchReading reading = solved.At(time);
            QuenchReading truth = finer.At(time);
            double error1 = Math.Abs(reading.Energy1 - truth.Energy1);
            double error2 = Math.Abs(reading.Energy2 - truth.Energy2);
            energy = Math.Max(energy, Math.Max(error1, error2) / reading.EnergyError);
            estimate = Math.Max(estimate, reading.EnergyError / Tolerance);
            if (k % 10 == 5 && solved.FirstPassage(truth.Energy, Time) is { } found)
            {
                // The finer solution has this very energy at this time, so it passes then at the latest.
                double trueTime = finer.FirstPassage(truth.Energy, Time)?.Time ?? time;
                double shift = Math.Abs(found.Time - trueTime);
                passage = Math.Max(passage, shift == 0 ? 0 : shift / found.Error);
            }
        }

        return new ErrorRatios(energy, passage, estimate, run.TakesLongSteps);
    }

    public override string ToString() =>
        Invariant($"{Problem.Mixture}, T0 = {Problem.InitialTemperature:G4}, to {Time:G3} at {Tolerance:G2}, ")
        + string.Join(" ", Problem.Protocol.Corners.Select(Describe));

    private static string Describe(Corner corner) =>
        Invariant($"(t = {corner.Time:G3}, T = {corner.Temperature:G3}, γ = {corner.Gamma:G3})");

    private QuenchRun Solve(double tolerance, long? shortStrides)
    {
        var run = new QuenchRun(Problem, tolerance, waitingTime: 0, shortStrides);
        run.AdvanceTo(Time);
        return run.Failure is null ? run : throw new InvalidOperationException($"{this}: {run.Failure}");
    }
}
