// The real program with one more solver, which is as slow or as faulty as a test needs, and with states saved as often as it
// asks.
using IoCluster.Cli;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Solvers;
using IoCluster.TestHost;

var timing = new ComputeTiming
{
    GivesWay = false,
    SaveEvery = TimeSpan.FromSeconds(Fault.Number(Fault.SaveEvery) ?? 60),
    HeartbeatsUntilStuck = (int)(Fault.Number(Fault.HeartbeatsUntilStuck) ?? 1200),
};
return await App.RunAsync(args, new Catalog([.. Catalog.BuiltIn.Kinds, SleepySolver.Kind]), timing);
