using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Reports.Dashboard;

/// <summary>The answer of <c>api/sweeps</c>.</summary>
internal sealed record ListAnswer(string Folder, SweepEntry[] Sweeps);

/// <summary>A <see cref="ListLine"/> with the address of its page.</summary>
internal sealed record SweepEntry(
    string Folder, string Address, string State, int? Priority, string? Reason, SweepStatus? Status)
{
    public static SweepEntry Of(string name, ListLine line)
    {
        // The workers are left out, since every sweep of a queue would repeat them.
        SweepStatus? status = line.Status is null ? null : line.Status with { Workers = [] };
        return new SweepEntry(line.Folder, $"sweeps/{name}/", line.State, line.Priority, line.Reason, status);
    }
}
