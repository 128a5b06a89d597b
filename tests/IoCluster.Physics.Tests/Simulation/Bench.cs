using IoCluster.Physics.Simulation;

namespace IoCluster.Physics.Tests.Simulation;

/// <summary>Runs starts and samples without a sweep.</summary>
internal static class Bench
{
    public static Landscape Isotropic(int p, int n, double temperature) =>
        new(Mixture.Pure(p), n, temperature, CouplingKind.Isotropic);

    public static CouplingKind Kind(bool distinct) => distinct ? CouplingKind.Distinct : CouplingKind.Isotropic;

    /// <summary>The sorted index tuples up to an index, in the order in which the couplings number them.</summary>
    public static IEnumerable<int[]> SortedTuples(int length, int highest)
    {
        if (length == 0)
        {
            yield return [];
            yield break;
        }

        for (int last = 0; last <= highest; last++)
        {
            foreach (int[] others in SortedTuples(length - 1, last))
            {
                yield return [.. others, last];
            }
        }
    }

    public static (StartReport Report, byte[] State) Finish(StartKey key)
    {
        using var start = new TemperedStart(key, [], () => { });
        while (!start.IsFinished)
        {
            start.Advance();
        }

        return (start.Report, start.Save());
    }

    /// <param name="key">Which sample.</param>
    /// <param name="startTemperature">Where its start is in equilibrium, if not at its own temperature.</param>
    public static Sample Begin(SampleKey key, double? startTemperature = null)
    {
        Landscape landscape = key.Experiment.Landscape;
        if (key.Experiment.Start == StartKind.Planted)
        {
            return Sample.Begin(key, [], [], () => { });
        }

        landscape = landscape with { Temperature = startTemperature ?? landscape.Temperature };
        (StartReport report, byte[] state) = Finish(new StartKey(landscape, key.Seed, key.Index));
        return Sample.Begin(key, report.ToValues(), state, () => { });
    }

    public static SampleValues[] Run(Experiment experiment, int samples, long steps, double? startTemperature = null)
    {
        var records = new SampleValues[samples];
        for (int index = 0; index < samples; index++)
        {
            using Sample sample = Begin(new SampleKey(experiment, 1, index), startTemperature);
            while (sample.Progress < steps)
            {
                sample.Advance();
            }

            records[index] = sample.Measured();
        }

        return records;
    }
}
