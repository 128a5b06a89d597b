using System.Text.Json.Serialization;

namespace IoCluster.Cli.Display;

/// <summary>What <c>sweep --json</c> prints. The last two are there only for a refinement.</summary>
internal sealed record SummaryJson(
    long Points,
    long Computed,
    long Reused,
    IReadOnlyDictionary<string, long> Statuses,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] long? Round,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? ToleranceReached);

/// <summary>What <c>sweep --dry-run --json</c> prints.</summary>
internal sealed record DryRunJson(
    long Points, long Known, double? CoreHours, double? CoreHoursAtMost, long MemoryBytes, bool IsLowerBound);

/// <summary>What <c>sweep --queue --json</c> prints.</summary>
internal sealed record EnteredJson(string Folder, string Queue, int Priority, bool QueueIsRunning);

/// <summary>One request of <c>status --history</c>. It has a command, or else the reason why it has none.</summary>
internal sealed record PastRequest(int Number, DateTimeOffset LastRun, bool Latest)
{
    /// <summary>The rows that it asks for, before any refinement.</summary>
    public long? Points { get; init; }

    public string? Command { get; init; }

    public string? Error { get; init; }
}

/// <summary>
/// The names of these records' properties become the keys that scripts read, so they must not change.
/// </summary>
[JsonSourceGenerationOptions(
    WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(SummaryJson))]
[JsonSerializable(typeof(DryRunJson))]
[JsonSerializable(typeof(EnteredJson))]
[JsonSerializable(typeof(PastRequest[]))]
internal sealed partial class PrintedJson : JsonSerializerContext;
