using IoCluster.Cli;
using IoCluster.Sweeps.Solvers;

return await App.RunAsync(args, Catalog.BuiltIn);
