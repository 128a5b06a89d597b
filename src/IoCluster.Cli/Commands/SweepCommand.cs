using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Queueing;
using IoCluster.Cli.Sweeping;
using IoCluster.Cluster;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary>
/// <c>iocluster sweep</c>: finds out what is asked for, from options and a sweep file or a sweep's folder.
/// </summary>
internal static class SweepCommand
{
    public static Command Create(App app)
    {
        var command = new Command("sweep", "Compute a grid of points, or carry on with one. Known points are kept.")
        {
            CommandLine.Argument(
                "file-or-folder", "A sweep file (TOML), or the folder of a sweep to resume", ArgumentArity.ZeroOrOne),
        };
        return command
            .With(SolverOptions.Of(app.Catalog, CommandLine.AxisPlaceholder))
            .With(
            [
                CommandLine.Value(
                    Sweep.PointsKey, "file", "A table of points (text or Parquet; - for a pipe) in place of a grid"),
                CommandLine.Value(
                    Refinement.Key,
                    "tol",
                    "Add values of T, gamma, a and b until straight lines give ln tau_alpha to within this"),
                CommandLine.Value(
                    Refinement.MaxPointsKey,
                    "n",
                    $"Stop refining at so many points [default: {Refinement.DefaultMaxPoints}]"),
                CommandLine.Value(
                    "out", "folder", "Where the results go [default: the file's name without its ending, else sweep]"),
                .. MachineOptions.OptionsOfStation,
                CommandLine.Flag("retry", "Compute failed and unfinished points again"),
                DashboardCommand.ForSweep,
                .. ClusterOptions.ForSweep,
                .. Entering.Options,
                CommandLine.Flag(
                    "dry-run",
                    "Only say how many points there are, how many are known, and roughly what the rest costs"),
                CommandLine.Json("the summary"),
            ])
            .WithExamples("""
                iocluster sweep --T 0.613,0.62,0.65 --gamma 0..10:0.1 --out runs/first
                iocluster sweep --p 3,4,5 --epsilon log:1e-4..1:41 --gamma 0,log:0.01..1e4:61 --out runs/map
                iocluster sweep --p 3+4 --epsilon log:1e-4..1:40 --gamma 0,1,10,100 --out runs/mixed
                iocluster sweep --copies 2..8 --T 0.62 --gamma log:0.1..100:60 --out runs/copies
                iocluster sweep --model quench --p 3+4 --T 0 --gamma 0,1,3 --t-max 100 --out runs/quench
                iocluster sweep cluster-config/sweeps/first.toml
                iocluster sweep --T 0.6125,1 --gamma 2.4 --refine 0.01 --out runs/refined
                iocluster sweep runs/first                    resumes it
                iocluster sweep runs/first --gamma 0..50:0.1  widens it

                An axis is values and ranges joined by commas:
                  0..2.4:0.1        from 0 to 2.4 in steps of 0.1
                  lin:0..10:101     101 values, evenly spaced
                  log:1e-2..1e4:61  61 values, geometrically spaced
                """)
            .Does(options => RunAsync(app, options, [.. command.Keys().Where(key => key != "help")]));
    }

    private static async Task<ExitCode> RunAsync(App app, Request options, string[] keys)
    {
        if (app.Timing.Rehearses && !options.Flag("dry-run") && options[Entering.QueueKey] is null)
        {
            Rehearsal.Begin(likelySolver: options.NamesASolver() ? null : app.Catalog.Default);
        }

        (Request request, SweepFolder folder) = WholeRequest.Gather(app, options, keys);
        Entering.CheckOptions(request, typed: options);
        if (new QueueFolder(folder.Path).IsQueue)
        {
            throw new InputException($"{folder.Path} is a queue's folder. Name it with --queue, not with --out");
        }

        if (request[Sweep.PointsKey] is { } list)
        {
            CheckList(list, folder);
        }

        // A pipe can keep the reader waiting, and Ctrl-C must end that too.
        Sweep sweep = await Task.Run(() => Sweep.From(app.Catalog, request)).WaitAsync(app.Cancellation);
        foreach (string line in sweep.WhatWasRead)
        {
            Terminal.Say($"note: {line}");
        }

        if (request.Flag("dry-run"))
        {
            return DryRun.Run(app, request, sweep, folder);
        }

        if (request[Entering.QueueKey] is { } queue)
        {
            return Entering.Enter(app, request, sweep, folder, new QueueFolder(queue.AsPath));
        }

        return await new LoneSweep(app, request, sweep, folder).RunAsync();
    }

    private static void CheckList(Entry list, SweepFolder folder)
    {
        bool isPiped = PointsFile.IsStandardInput(list);
        if (isPiped && !Console.IsInputRedirected)
        {
            throw list.Refuse("nothing is piped in. Name a file, or write: your-script | iocluster sweep --points -");
        }

        if (Paths.AreSame(isPiped ? PointsFile.StandardInputPath : list.AsPath, folder.ResultsFile))
        {
            throw list.Refuse("this sweep would replace that file. Copy it first, or choose another --out");
        }
    }
}
