using System.Text.Json;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Display;

/// <summary>What one <c>sweep</c> command did, as text and as JSON. The counts are of rows.</summary>
internal sealed record SweepSummary(SweepStatus Status, long Reused, TimeSpan Elapsed, IReadOnlyList<string> Files)
{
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
        string some = $"{Phrases.Count(Status.Done)} of {all}{StatusText.Samples(Status)}";
        string points = Status.Done == Status.Points ? all : some;
        bool hasPlanted = Status.Statuses.ContainsKey(Sweeps.Solvers.Status.Planted.Name());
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
            Statuses.All.Any(status => status.IsDoubtful() && Status.Statuses.ContainsKey(status.Name()))
                ? $"The message column says what went wrong at the points that are neither {sound} nor frozen"
                : null,
            ExitCodeOf(Status) == ExitCode.SomePointsFailed
                ? $"To try the failed points again, run: {retry}"
                : null,
        ];
        return string.Join('\n', lines.OfType<string>());
    }
}
