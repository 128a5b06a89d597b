// The real program with more solvers: one that is as slow as a test needs, and two that show how to add a solver.
// The variables in Fault make a solver misbehave.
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

// Tasks are then short, so that few finished units wait behind one that stalls.
if (Fault.Number(Fault.StallAfter) is not null)
{
    timing = timing with { LongestTask = TimeSpan.FromSeconds(Fault.Number(Fault.LongestTask) ?? 0) };
}

var catalog = new Catalog(
[
    .. BuiltIn.Catalog.Kinds.Select(FaultySolver.Wrap),
    SleepySolver.Kind,
    ArrheniusSolver.Kind,
    HoppingSolver.Kind,
]);
return await App.RunAsync(args, catalog, timing);
