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

/// <summary>
/// The names of these records' properties become the keys that scripts read, so they must not change.
/// </summary>
[JsonSourceGenerationOptions(
    WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(SummaryJson))]
[JsonSerializable(typeof(DryRunJson))]
[JsonSerializable(typeof(EnteredJson))]
internal sealed partial class PrintedJson : JsonSerializerContext;
