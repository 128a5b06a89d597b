using IoCluster.Physics;
using IoCluster.Physics.Quench;
using IoCluster.Physics.Tests.Quench;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>quench-errors</c>: the true errors of the two-time solver against its estimates. It takes 200 seeded random
/// quenches, and then long steps on some more and on the closed form at p = 2. It fails if an error is above three
/// estimates.
/// </summary>
internal sealed class QuenchErrorsBenchmark : IBenchmark
{
    private const double MostRatio = 3;

    public string Name => "quench-errors";

    public Task RunAsync(string[] args)
    {
        if (args is not ["long"])
        {
            Report("short steps", [.. Enumerable.Range(0, 200).Select(seed => RandomQuench.Draw(seed, longest: 100))]);
        }

        if (args is not ["short"])
        {
            Report("long steps", [.. Enumerable.Range(200, 12).Select(RandomQuench.DrawLong)]);
            ReportClosedForm(time: 1e5);
        }

        return Task.CompletedTask;
    }

    private static void Report(string title, RandomQuench[] quenches)
    {
        ErrorRatios[] ratios = [.. quenches.Select(quench => quench.Compare())];
        int taken = ratios.Count(ratio => ratio.TookLongSteps);
        Console.WriteLine(
            $"{quenches.Length} random quenches for {title}, of which {taken} took long steps. At worst:");
        Worst("the energy's error over its estimate", ratio => ratio.Energy, MostRatio);
        Worst("the error of a target's time over its estimate", ratio => ratio.Passage, MostRatio);
        Worst("the estimate over the tolerance", ratio => ratio.Estimate, double.PositiveInfinity);

        void Worst(string what, Func<ErrorRatios, double> measure, double most)
        {
            int worst = Enumerable.Range(0, ratios.Length).MaxBy(index => measure(ratios[index]));
            Console.WriteLine(Invariant($"  {what}: {measure(ratios[worst]):G2}, for {quenches[worst]}"));
            Require(ratios.All(ratio => measure(ratio) <= most));
        }
    }

    private static void ReportClosedForm(double time)
    {
        var problem = new QuenchProblem(Mixture.Pure(2), double.PositiveInfinity, Protocol.Constant(0, 0));
        var run = new QuenchRun(problem, tolerance: 1e-6);
        run.AdvanceTo(time);
        QuenchReading[] readings = [.. run.History.CurveTimes(time).Skip(1).Select(run.History.At)];
        double Error(QuenchReading reading) => Math.Abs(reading.Energy - ExactQuench.QuadraticEnergy(reading.Time));
        double worst = readings.Max(reading => Error(reading) / reading.EnergyError);
        Console.WriteLine(
            Invariant($"p = 2 to t = {readings[^1].Time}: at worst {worst:G2} estimates from the closed form"));
        Console.WriteLine(
            Invariant($"  at the end {Error(readings[^1]):G2}, estimated as {readings[^1].EnergyError:G2}"));
        Require(run.Failure is null && worst <= MostRatio);
    }

    private static void Require(bool holds)
    {
        if (!holds)
        {
            Environment.ExitCode = 1;
        }
    }
}
