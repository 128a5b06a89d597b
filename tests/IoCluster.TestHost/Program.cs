// The real program with one more solver, which is as slow as a test needs. Any solver can be made to misbehave: see Fault.
using IoCluster.Cli;
using IoCluster.Cluster.Working;
using IoCluster.Models;
using IoCluster.Sweeps.Solvers;
using IoCluster.TestHost;

var timing = new ComputeTiming
{
    GivesWay = false,
    Rehearses = false,
    SaveEvery = TimeSpan.FromSeconds(Fault.Number(Fault.SaveEvery) ?? 60),
    HeartbeatsUntilStuck = (int)(Fault.Number(Fault.HeartbeatsUntilStuck) ?? 1200),
};

// Tasks are then short, so that few finished parts wait behind one that stalls.
if (Fault.Number(Fault.StallAfter) is not null)
{
    timing = timing with { LongestTask = TimeSpan.FromSeconds(Fault.Number(Fault.LongestTask) ?? 0) };
}

return await App.RunAsync(args, new Catalog([.. BuiltIn.Catalog.Kinds.Select(FaultySolver.Wrap), SleepySolver.Kind]), timing);
