using IoCluster.Cli.Parsing;
using IoCluster.Cli.Queueing;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>Lays the options of <c>sweep</c> over the sweep file, or the earlier request, that they name.</summary>
internal static class WholeRequest
{
    /// <summary>The whole request, and the folder that its results go to.</summary>
    public static (Request Request, SweepFolder Folder) Gather(App app, Request options, string[] keys)
    {
        Catalog catalog = app.Catalog;
        string? source = Source(options[CommandLine.ArgumentKey]?.AsPath);
        if (source is not null && !Directory.Exists(source))
        {
            Request merged = Sweep.Override(catalog, SweepFile.Read(source, keys), options);
            string output = merged["out"]?.AsPath ?? Path.GetFileNameWithoutExtension(source);
            return (merged, new SweepFolder(output));
        }

        var folder = new SweepFolder(options["out"]?.AsPath ?? source ?? "sweep");
        var earlierFolder = new SweepFolder(source ?? folder.Path);
        Request? pending = Entering.FindPending(app, options, earlierFolder);
        bool namesNoSweep = Sweep.Keys(catalog).All(key => options[key] is null);
        bool hasEarlier = folder.HoldsSweep || pending is not null;
        bool resumes = source is not null || (namesNoSweep && hasEarlier);
        if (!resumes)
        {
            return (options, folder);
        }

        Request earlier = pending ?? JournalOptions.ReadRequest(app, earlierFolder, options, keys);
        return (Resume(catalog, earlier, options), folder);
    }

    /// <summary>
    /// The file or folder that the argument names. The sweep file that a folder keeps stands for that folder.
    /// </summary>
    private static string? Source(string? path)
    {
        if (path is null)
        {
            return null;
        }

        if (!Path.Exists(path))
        {
            throw new InputException($"there is no sweep file or folder {Numbers.Quote(path)}");
        }

        var parent = new SweepFolder(Path.GetDirectoryName(path) is { Length: > 0 } name ? name : ".");
        return parent.HoldsSweep && Paths.AreSame(path, parent.RequestFile) ? parent.Path : path;
    }

    /// <summary>The earlier request with these options over it. What only the earlier solver used is dropped.</summary>
    private static Request Resume(Catalog catalog, Request earlier, Request options)
    {
        if (options[Catalog.ModelKey] is { } model && model.Text != earlier[Catalog.ModelKey]?.Text)
        {
            earlier = earlier.Without(key => key == Catalog.MethodKey);
        }

        if (options.NamesASolver())
        {
            SolverKind kind = catalog.Choose(earlier.OverriddenBy(options));
            string[] unused = [.. catalog.ParameterNames.Except(kind.Parameters.Select(parameter => parameter.Name))];
            earlier = earlier.Without(unused.Contains);
        }

        return Sweep.Override(catalog, earlier, options);
    }
}
