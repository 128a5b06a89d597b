using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Overview;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster status</c>.</summary>
internal static class StatusCommand
{
    /// <summary>Each of these options asks for another kind of answer.</summary>
    private static readonly string[] Modes = ["watch", "history", History.FileKey, History.PointsKey];

    public static Command Create(App app) => new Command("status", "Show how far sweeps are, running or not.")
        {
            CommandLine.Argument("folder", "Sweeps' folders, queues, or folders of sweeps", ArgumentArity.OneOrMore),
        }
        .With(
        [
            CommandLine.Flag("watch", "Redraw until nothing is running or waiting"),
            CommandLine.Flag("history", "List a sweep's requests, each with the command that brings it back"),
            CommandLine.Value(History.FileKey, "n", "Print request n of --history as a sweep file"),
            CommandLine.Value(History.PointsKey, "n", "Print the list of points of request n"),
            .. JournalOptions.ForReading,
            CommandLine.Json("the status"),
        ])
        .WithExamples("""
            iocluster status runs/first
            iocluster status runs/first --json
            iocluster status runs/first --history
            iocluster status runs          a line for each sweep in it
            iocluster status lab --watch   follows a queue
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        string[] modes = [.. Modes.Where(key => request[key] is not null)];
        if (modes.Length > 1)
        {
            throw new InputException($"--{modes[0]} and --{modes[1]} do not go together. Leave one of them out");
        }

        string[] paths = [.. request.Arguments().Select(argument => argument.AsPath)];
        bool isOneSweep = paths.Length == 1 && SweepList.Find(paths[0]) is null;
        if (request.FirstOf("history", History.FileKey, History.PointsKey) is { } past)
        {
            if (!isOneSweep)
            {
                throw past.Refuse("it takes the folder of one sweep");
            }

            ShowPast(app, request);
            return ExitCode.Done;
        }

        Func<Look> look = isOneSweep ? LookAtOne(app, request) : LookAtSeveral(app, request, paths);
        bool json = request.Flag("json");
        Look last = request.Flag("watch") ? Watch.Run(look, json, app.Cancellation) : Print(look(), json);
        return last.HasUnreadable ? ExitCode.CouldNotGoOn : ExitCode.Done;
    }

    private static Look Print(Look look, bool json)
    {
        Terminal.Print(json ? look.Json(indented: true) : look.Text());
        return look;
    }

    private static Func<Look> LookAtOne(App app, Request request)
    {
        StoredSweep stored = JournalOptions.OpenStored(app, request);
        bool isFirstLook = true;
        return () =>
        {
            SweepStatus status = stored.ReadStatus(isFirstLook ? Warnings.OfOutdated : _ => { }, app.Cancellation);
            isFirstLook = false;
            return new LookAtOne(app.Catalog, stored, status);
        };
    }

    private static Func<Look> LookAtSeveral(App app, Request request, string[] paths)
    {
        var survey = new Survey(app, request, paths);
        return () => new LookAtSeveral(survey.Read());
    }

    private static void ShowPast(App app, Request request)
    {
        StoredSweep stored = JournalOptions.OpenStored(app, request);
        var history = new History(stored, request, app.Cancellation);
        if (request.Flag("history"))
        {
            Warnings.OfDamage(history.DamagedRecords);
            Terminal.Print(request.Flag("json") ? history.ToJson() : history.ToText());
        }
        else if (request["json"] is { } json)
        {
            throw json.Refuse("a sweep file and a list of points have forms of their own. Leave this out");
        }
        else if (request[History.FileKey] is { } file)
        {
            Terminal.Print(file.Read(history.FileOf).TrimEnd());
        }
        else if (request[History.PointsKey] is { } points)
        {
            Terminal.Print(points.Read(history.PointsOf).Save);
        }
    }
}
