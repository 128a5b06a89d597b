using IoCluster.Cli;
using IoCluster.Sweeps.Solvers;

return await App.RunAsync(args, Catalog.BuiltIn);

/// <summary>Declared here, since ASP.NET Core would otherwise make it public.</summary>
internal sealed partial class Program;
