using IoCluster.Cli;
using IoCluster.Models;

EmbeddedLibraries.Offer();
return await App.RunAsync(args, BuiltIn.Catalog);

/// <summary>Declared here, since ASP.NET Core would otherwise make it public.</summary>
internal sealed partial class Program;
