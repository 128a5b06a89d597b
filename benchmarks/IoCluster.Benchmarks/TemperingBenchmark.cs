using IoCluster.Physics.Simulation;
using IoCluster.Physics.Tests.Simulation;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>tempering</c>: the processor time of a tempered start at p = 3, T = 0.7 and the default N, against that of the
/// run that follows it in the default point. Both include drawing the couplings.
/// </summary>
internal sealed class TemperingBenchmark : IBenchmark
{
    private const int Samples = 16;

    public string Name => "tempering";

    public Task RunAsync(string[] args)
    {
        Landscape landscape = Bench.Isotropic(3, 128, 0.7);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        var starts =
            Enumerable.Range(0, Samples).Select(index => Bench.Finish(new StartKey(landscape, 1, index))).ToArray();
        double start = (Environment.CpuUsage.TotalTime - before).TotalSeconds / Samples;
        Console.WriteLine(
            Invariant($"a start takes {start:F3} s, for {starts.Average(each => each.Report.Sweeps):F0} sweeps"));

        foreach (double gamma in (double[])[0, 10])
        {
            before = Environment.CpuUsage.TotalTime;
            var experiment = new Experiment(landscape, gamma, 0.05, StartKind.Tempered);
            Sample Begin(int i) =>
                Sample.Begin(new(experiment, 1, i), starts[i].Report.ToValues(), starts[i].State, () => { });
            double horizon = RunToEnd(experiment, [.. Enumerable.Range(0, Samples).Select(Begin)]);
            double run = (Environment.CpuUsage.TotalTime - before).TotalSeconds / Samples;
            Console.WriteLine(
                Invariant($"gamma = {gamma}: a run to t = {horizon} takes {run:F3} s, {run / start:F2} times that"));
        }

        return Task.CompletedTask;
    }

    /// <summary>Returns the horizon that the samples came to.</summary>
    private static double RunToEnd(Experiment experiment, Sample[] samples)
    {
        DecayReading Read() => new(experiment, 1 / Math.E, 1000, [.. samples.Select(sample => sample.Measured())]);
        DecayReading reading = Read();
        while (!reading.IsFinal)
        {
            foreach (Sample sample in samples)
            {
                while (sample.Progress < reading.Goal)
                {
                    sample.Advance();
                }
            }

            reading = Read();
        }

        Array.ForEach(samples, sample => sample.Dispose());
        return reading.Horizon;
    }
}
