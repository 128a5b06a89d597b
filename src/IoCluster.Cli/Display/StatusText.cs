using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Display;

/// <summary>A sweep's status in words, for <c>status</c> and the progress display.</summary>
internal static class StatusText
{
    /// <summary>Such as "1200 of 3000 points (40%), 950/s, 1.9 s left".</summary>
    public static string Progress(SweepStatus status)
    {
        List<string> phrases = [];
        if (status.Round is { } round)
        {
            phrases.Add($"round {Phrases.Count(round)}");
        }

        string counts = $"{Phrases.Count(status.Done)} of {Phrases.Count(status.Points, "point")}";
        phrases.Add($"{counts}{Runs(status)} ({Percent(status)})");
        if (status.Waiting is not null)
        {
            phrases.Add(status.Waiting);
            return string.Join(", ", phrases);
        }

        if (status.State == SweepStatus.Running && status.Rate is { } rate)
        {
            phrases.Add(Phrases.Rate(rate));
        }

        if (status.SecondsLeft > 0)
        {
            phrases.Add($"{Phrases.Duration(status.SecondsLeft.Value)} left");
        }

        return string.Join(", ", phrases);
    }

    /// <summary>In a retry or a refinement it is not the share of the points done, so it says of what it is.</summary>
    private static string Percent(SweepStatus status)
    {
        string percent = $"{(int)(100 * status.Progress)}%";
        if (status.HasEnded || status.Stage is not { } stage)
        {
            return percent;
        }

        return stage.IsRetry ? $"{percent} of the retry" : $"about {percent} of all rounds";
    }

    public static string Statuses(SweepStatus status) =>
        string.Join(", ", status.Statuses.Select(count => $"{Phrases.Count(count.Value)} {count.Key}"));

    public static string? FailedBaselines(SweepStatus status) => status.FailedBaselines == 0
        ? null
        : $"{Phrases.Count(status.FailedBaselines, "hidden baseline")} failed, so some rows have no speedup";

    /// <summary>How a refinement has ended, or that it was stopped before that.</summary>
    public static string? Refinement(SweepStatus status) => status is { State: SweepStatus.Stopped, Round: { } round }
        ? $"Refinement was stopped in round {Phrases.Count(round)}, before it had reached its tolerance"
        : status.Verdict;

    /// <summary>Runs are finished long before their points are, so they are counted too.</summary>
    public static string Runs(SweepStatus status)
    {
        string all = (status.UnitsAreForecast ? "about " : "") + Phrases.Count(status.Units, "run");
        return status.HasSamples ? $", {Phrases.Count(status.UnitsDone)} of {all}" : "";
    }

    public static string Workers(SweepStatus status, int most = int.MaxValue)
    {
        // Workers on one machine have one name unless they were given others.
        Dictionary<string, int> seen = [];
        string Name(string name)
        {
            seen[name] = seen.GetValueOrDefault(name) + 1;
            return seen[name] > 1 ? $"{name} ({seen[name]})" : name;
        }

        bool running = status.State == SweepStatus.Running;
        string Remark(WorkerStatus worker) => worker switch
        {
            { SetAside: { } why } => $"set aside: {why}",
            { Connected: false } when running => "gone",
            _ => "",
        };
        string[] Line(WorkerStatus worker) =>
        [
            Name(worker.Name),
            Phrases.Count(worker.Threads),
            Phrases.Count(worker.Done),
            running && worker.Rate > 0 ? Phrases.Rate(worker.Rate) : "-",
            Remark(worker),
        ];

        // A sample is run again for each longer horizon that its point turns out to need.
        string[] header = ["worker", "threads", status.HasSamples ? "runs of samples" : "done", "rate", ""];
        IEnumerable<WorkerStatus> shown = status.Workers.OrderByDescending(worker => worker.Connected).Take(most);
        string more = status.Workers.Count > most ? $"\nand {status.Workers.Count - most} more" : "";
        return Phrases.Columns([header, .. shown.Select(Line)]) + more;
    }

    public static string Report(SweepStatus status, SweepFolder folder, string request)
    {
        string resume = Phrases.Command(["sweep", Phrases.Literal(folder.Path), .. status.WorkerOptions ?? []]);
        string holder = status.Coordinator is null ? "" : $" ({status.Coordinator})";
        string?[] lines =
        [
            $"{folder.Path}: {status.State}{holder}",
            Progress(status),
            status.Statuses.Count > 0 ? Statuses(status) : null,
            FailedBaselines(status),
            Refinement(status),
            $"\n{request}",
            status.Workers.Count > 0 ? $"\n{Workers(status)}" : null,
            status.State == SweepStatus.Stopped ? $"\nTo carry on, run: {resume}" : null,
        ];
        return string.Join('\n', lines.OfType<string>());
    }
}
