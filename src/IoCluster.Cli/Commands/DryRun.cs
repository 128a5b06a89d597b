using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster.Journals;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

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
        EarlierRun.Notes(app.Catalog, folder, sweep, request).ToList().ForEach(Terminal.Say);
        Warnings.OfOutdated(course.Replay.Outdated());
        (Cost cost, Cost dearest) = CostEstimate.Of(course.Book, machine.Memory, app.Cancellation);

        int threads = Math.Max(1, machine.Threads);
        long partMemory = sweep.MostMemoryNeeded();
        long memory = OwnMemory + (partMemory * Math.Clamp(machine.Memory / Math.Max(1, partMemory), 1, threads));
        if (request.Flag("json"))
        {
            Terminal.Print(Json.Text(writer =>
            {
                writer.WriteStartObject();
                writer.WriteNumber("points", status.Points);
                writer.WriteNumber("known", known);
                writer.WriteNumberOrNull("core_hours", cost.Figure / 3600);
                writer.WriteNumberOrNull("core_hours_at_most", cost.AtLimit / 3600);
                writer.WriteNumber("memory_bytes", memory);
                writer.WriteBoolean("is_lower_bound", !cost.IsKnown);
                writer.WriteEndObject();
            }));
            return ExitCode.Done;
        }

        // One run cannot be shared between threads.
        double seconds = Math.Max(cost.Figure / threads, Math.Min(cost.Figure, dearest.Figure));
        string about = cost.IsKnown ? "about" : "more than";
        string samples = StatusText.Samples(status);
        string refined = sweep.Refinement is { MaxPoints: var most } ? $", and up to {Phrases.Count(most)} when refined" : "";
        bool isOpenEnded = sweep.Setup.Values.ContainsKey(ErrorTarget.Key) && double.IsFinite(cost.AtLimit);
        string atCap = isOpenEnded && cost.AtLimit > 0
            ? $", and up to {Phrases.Rough(cost.AtLimit / 3600)} if every point needs all of --samples"
            : "";
        Terminal.Print(Phrases.Columns(
        [
            ["points", Phrases.Count(status.Points) + refined],
            ["known", Phrases.Count(known) + (samples.Length > 0 ? $" finished{samples}" : "")],
            ["core-hours", $"{about} {Phrases.Rough(cost.Figure / 3600)}{atCap}"],
            ["time here", $"{about} {Phrases.Duration(seconds)} on {Phrases.Count(threads, "thread")}"],
            ["memory", $"up to {Sizes.Format(memory)}" + (partMemory > machine.Memory ? ", which is more than --memory" : "")],
        ]));
        return ExitCode.Done;
    }
}
