// The real program with one more solver, which is as slow as a test needs. Any solver can be made to misbehave: see Fault.
using IoCluster.Cli;
using IoCluster.Cluster.Working;
using IoCluster.Models;
using IoCluster.Sweeps.Solvers;
using IoCluster.TestHost;

var timing = new ComputeTiming
{
    GivesWay = false,
    SaveEvery = TimeSpan.FromSeconds(Fault.Number(Fault.SaveEvery) ?? 60),
    HeartbeatsUntilStuck = (int)(Fault.Number(Fault.HeartbeatsUntilStuck) ?? 1200),
};

// A task then ends after its first part, so that no finished part waits behind one that stalls.
timing = Fault.Number(Fault.StallAfter) is null ? timing : timing with { LongestTask = TimeSpan.Zero };
return await App.RunAsync(args, new Catalog([.. BuiltIn.Catalog.Kinds.Select(FaultySolver.Wrap), SleepySolver.Kind]), timing);
