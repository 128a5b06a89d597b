using System.Text.Json;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Display;

/// <summary>What one <c>sweep</c> command did, as text and as JSON. The counts are of rows.</summary>
internal sealed record SweepSummary(SweepStatus Status, long Reused, TimeSpan Elapsed, IReadOnlyList<string> Files)
{
    /// <summary>Whether the sweep has come to its end, and its table is written.</summary>
    public bool IsComplete => Status.State == SweepStatus.Finished && Files.Count > 0;

    private long Computed => Status.Done - Reused;

    public static ExitCode ExitCodeOf(SweepStatus status) =>
        status.HasFailures ? ExitCode.SomePointsFailed : ExitCode.Done;

    public string ToJson()
    {
        bool? toleranceReached = Status.Round is null ? null : Status.ToleranceReached == true;
        var summary = new SummaryJson(Status.Points, Computed, Reused, Status.Statuses, Status.Round, toleranceReached);
        return JsonSerializer.Serialize(summary, PrintedJson.Default.SummaryJson);
    }

    public string ToText(SweepFolder folder)
    {
        string all = Phrases.Count(Status.Points, "point");
        string some = $"{Phrases.Count(Status.Done)} of {all}{StatusText.Runs(Status)}";
        string points = Status.Done == Status.Points ? all : some;
        bool hasPlanted = Has(Sweeps.Solvers.Status.Planted);
        bool hasDoubtful = Statuses.All.Any(status => status.IsDoubtful() && Has(status));
        string sound = hasPlanted ? "ok, planted" : "ok";
        string retry = Phrases.Command("sweep", Phrases.Literal(folder.Path), "--retry");
        string?[] lines =
        [
            $"{points} in {Phrases.Duration(Elapsed.TotalSeconds)}: " +
                $"{Phrases.Count(Computed)} computed, {Phrases.Count(Reused)} reused",
            Status.Statuses.Count > 0 ? StatusText.Statuses(Status) : null,
            StatusText.FailedBaselines(Status),
            StatusText.Refinement(Status),
            Files.Count > 0 ? $"Wrote {string.Join(" and ", Files)}" : null,
            hasPlanted
                ? "Planted points are below the static transition, where the equation is not the model's equilibrium"
                : null,
            hasDoubtful
                ? $"The message column says what went wrong at the points that are neither {sound} nor frozen"
                : null,
            Status.HasFailures ? $"To try the failed points again, run: {retry}" : null,
        ];
        return string.Join('\n', lines.OfType<string>());
    }

    private bool Has(Status status) => Status.Statuses.ContainsKey(status.Name());
}
