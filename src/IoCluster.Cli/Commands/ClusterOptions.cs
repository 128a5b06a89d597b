using System.CommandLine;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary>The options that say where a sweep's journal is.</summary>
internal static class ClusterOptions
{
    /// <summary>The options of every command that reads a sweep's folder.</summary>
    public static IEnumerable<Option> ForReading => [];

    public static Journal OpenJournal(SweepFolder folder) => new SqliteJournal(folder);

    /// <summary>The sweep in the folder that an argument names.</summary>
    public static StoredSweep OpenStored(App app, Entry argument)
    {
        var folder = new SweepFolder(argument.AsPath);
        folder.ReadRequest(Sweeps.Sweep.Keys(app.Catalog));
        return new StoredSweep(app.Catalog, folder, OpenJournal(folder));
    }

    public static StoredSweep OpenStored(App app, Request request) => OpenStored(app, request.Argument());
}
