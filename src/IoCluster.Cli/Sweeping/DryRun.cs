using System.Text.Json;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary><c>iocluster sweep --dry-run</c>: what a sweep would do. Nothing is written.</summary>
internal static class DryRun
{
    /// <summary>What the program itself takes, whatever the grid.</summary>
    private const long OwnMemory = 300L << 20;

    public static ExitCode Run(App app, Request request, Sweep sweep, SweepFolder folder)
    {
        MachineOptions machine = MachineOptions.Read(request, fewestThreads: 0);
        Journal journal = JournalOptions.OpenJournal(app, folder, request);
        var course = new Course(sweep, journal, request.Flag("retry"));
        course.CatchUp(cancellation: app.Cancellation);
        SweepStatus status = course.Status();
        long known = status.Done - course.Book.RowsToRetry;
        RequestNotes.Of(app.Catalog, folder, sweep, request).ForEach(Terminal.Say);
        Warnings.OfOutdated(course.Replay.Outdated());
        (Cost cost, Cost dearest) = CostEstimate.Of(course.Book, machine.Memory, app.Cancellation);

        int threads = Math.Max(1, machine.Threads);
        long unitMemory = sweep.MostMemoryNeeded();
        long unitsAtOnce = Math.Clamp(machine.Memory / Math.Max(1, unitMemory), 1, threads);
        long memory = OwnMemory + (unitMemory * unitsAtOnce);
        if (request.Flag("json"))
        {
            var forecast = new DryRunJson(
                status.Points, known, Hours(cost.Figure), Hours(cost.AtLimit), memory, IsLowerBound: !cost.IsKnown);
            Terminal.Print(JsonSerializer.Serialize(forecast, PrintedJson.Default.DryRunJson));
            return ExitCode.Done;
        }

        // A unit cannot be shared between threads, so the sweep takes at least as long as its dearest one.
        double seconds = Math.Max(cost.Figure / threads, Math.Min(cost.Figure, dearest.Figure));
        string about = cost.IsKnown ? "about" : "more than";
        string runs = StatusText.Runs(status);
        string refined = sweep.Refinement is { } refinement
            ? $", and up to {Phrases.Count(refinement.MaxPoints)} when refined"
            : "";
        bool isOpenEnded = sweep.Setup.Values.ContainsKey(ErrorTarget.Key) && double.IsFinite(cost.AtLimit);
        string atCap = isOpenEnded && cost.AtLimit > 0
            ? $", and up to {Phrases.Rough(cost.AtLimit / 3600)} if every point needs all of --samples"
            : "";
        string excess = unitMemory > machine.Memory ? ", which is more than --memory" : "";
        Terminal.Print(Phrases.Columns(
        [
            ["points", Phrases.Count(status.Points) + refined],
            ["known", Phrases.Count(known) + (runs.Length > 0 ? $" finished{runs}" : "")],
            ["core-hours", $"{about} {Phrases.Rough(cost.Figure / 3600)}{atCap}"],
            ["time here", $"{about} {Phrases.Duration(seconds)} on {Phrases.Count(threads, "thread")}"],
            ["memory", $"up to {Sizes.Format(memory)}{excess}"],
        ]));
        return ExitCode.Done;
    }

    /// <summary>JSON has no infinity, so a cost without a bound is null.</summary>
    private static double? Hours(double seconds) => double.IsFinite(seconds) ? seconds / 3600 : null;
}
