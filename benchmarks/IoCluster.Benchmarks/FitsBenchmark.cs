using System.Globalization;
using IoCluster.Cli.Tests.Fits;
using IoCluster.Reports.Fits;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>fits [FIRST SEED [COUNT]]</c>: how often the errors of <c>iocluster fit</c> cover the truth, on seeded curves of
/// the real solver. It fails if more than one fit in 500 misses. The fit was tuned on seeds below 200,000.
/// </summary>
internal sealed class FitsBenchmark : IBenchmark
{
    private const double MostMisses = 0.002;

    public string Name => "fits";

    public Task RunAsync(string[] args)
    {
        int first = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 200_000;
        int count = args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : 6000;
        int[] seeds = [.. Enumerable.Range(first, count)];
        RandomCurve[] exact = [.. seeds.Select(seed => RandomCurve.Draw(seed, nearPlateau: seed % 10 < 2))];
        RandomCurve[] noisy = [.. exact.Zip(seeds, (curve, seed) => curve.WithNoise(seed))];
        foreach ((string title, RandomCurve[] curves) in new[] { ("as solved", exact), ("with noise", noisy) })
        {
            Report($"critical, {title}", [.. curves.Where(curve => curve.IsCritical)]);
            Report($"gamma, {title}", [.. curves.Where(curve => !curve.IsCritical)]);
        }

        return Task.CompletedTask;
    }

    private static void Report(string title, RandomCurve[] curves)
    {
        (RandomCurve Curve, ScalingLaw Law, double Miss)[] fits =
        [
            .. from curve in curves
               from law in new[] { curve.Fit(fixExponent: false), curve.Fit(fixExponent: true) }
               where !law.IsDeclined
               orderby curve.Miss(law)
               select (curve, law, curve.Miss(law)),
        ];
        int misses = fits.Count(fit => !(fit.Miss <= 1));
        string counts = $"{2 * curves.Length} asked, {fits.Length} given, {misses} miss";
        Console.WriteLine(Invariant($"{title}: {counts}; the farthest is {fits[^1].Miss:g2} errors off"));
        foreach ((RandomCurve curve, ScalingLaw law, _) in fits.Where(fit => !(fit.Miss <= 1)))
        {
            Console.WriteLine(Invariant(
                $"  {curve.Name}: {law.Exponent} and {law.Amplitude}, for {curve.Exponent:g7} and {curve.Amplitude}"));
        }

        if (misses > MostMisses * fits.Length)
        {
            Environment.ExitCode = 1;
        }
    }
}
