using System.Text.Json.Nodes;
using IoCluster.Cli.Display;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Overview;

/// <summary>Several sweeps, with a line for each.</summary>
internal sealed class LookAtSeveral(IReadOnlyList<SweepLine> lines) : Look
{
    public override IReadOnlyList<string> States { get; } = [.. lines.Select(line => line.State)];

    public override bool HasUnreadable => lines.Any(line => line.Error is not null);

    public override string Json(bool indented) =>
        Format(new JsonArray([.. lines.Select(line => line.ToJson())]), indented);

    /// <summary>The totals come first, so that they stay in sight on a short screen.</summary>
    public override string Text()
    {
        if (lines.Count == 0)
        {
            return "No sweep is entered. To enter one, add --queue and the queue's folder to: iocluster sweep";
        }

        IEnumerable<string> counts = States.CountBy(state => state).Select(n => $"{Phrases.Count(n.Value)} {n.Key}");
        string totals = $"{Phrases.Count(lines.Count, "sweep")}: {string.Join(", ", counts)}";
        return string.Join('\n', [totals, .. IdleQueues(), "", Table()]);
    }

    private static string[] Cells(SweepLine line)
    {
        string priority = line.Priority is { } number ? Phrases.Count(number) : "";
        return [line.Sweep.Folder.Path, priority, line.State, line.Solver ?? "", string.Join("; ", Remarks(line))];
    }

    private static IEnumerable<string> Remarks(SweepLine line)
    {
        List<string?> remarks = line.Status is { } status ? RemarksOn(status) : [];
        if (line.HasOutdated)
        {
            remarks.Add("some stored results are outdated");
        }

        if (line.Reason != QueueFolder.NoQueueRuns)
        {
            remarks.Add(line.Reason);
        }

        if (line.Error != line.Reason)
        {
            remarks.Add(line.Error);
        }

        return remarks.OfType<string>();
    }

    private static List<string?> RemarksOn(SweepStatus status)
    {
        List<string?> remarks = [StatusText.Progress(status)];
        if (status.Statuses.Keys.Any(name => name != "ok"))
        {
            remarks.Add(StatusText.Statuses(status));
        }

        remarks.Add(StatusText.FailedBaselines(status));
        if (status.ToleranceReached == false)
        {
            remarks.Add("the refinement fell short of its tolerance");
        }

        return remarks;
    }

    private string Table()
    {
        const int PriorityColumn = 1;
        string[][] table = [["folder", "priority", "state", "solver", "progress"], .. lines.Select(Cells)];
        bool hasQueue = lines.Any(line => line.Sweep.Queue is not null);
        string[] Shown(string[] cells) => [.. cells.Where((_, column) => hasQueue || column != PriorityColumn)];
        return Phrases.Columns([.. table.Select(Shown)]);
    }

    private IEnumerable<string> IdleQueues()
    {
        IEnumerable<SweepLine> waiting = lines.Where(line => line.Reason == QueueFolder.NoQueueRuns);
        foreach (string queue in waiting.Select(line => line.Sweep.Queue?.Path).OfType<string>().Distinct())
        {
            string command = Phrases.Command("queue", queue);
            yield return $"No queue is running in {queue}, so its sweeps wait. To start it, run: {command}";
        }
    }
}
