using IoCluster.Cli;
using IoCluster.Models;

return Limits.Admit() ? Run(args) : (int)ExitCode.CouldNotGoOn;

// This is a method of its own, so that its libraries are loaded only once the limits are known to allow it.
static int Run(string[] args)
{
    EmbeddedLibraries.Offer();
    return App.RunAsync(args, BuiltIn.Catalog).GetAwaiter().GetResult();
}

/// <summary>Declared here, since ASP.NET Core would otherwise make it public.</summary>
internal sealed partial class Program;
