using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// How far a sweep is. This is both <c>status.json</c> and the output of <c>status --json</c>, so its keys are a
/// contract.
/// </summary>
/// <param name="State">running, stopped or finished.</param>
/// <param name="Points">The rows that were asked for.</param>
/// <param name="Done">The rows that are finished.</param>
/// <param name="Statuses">The finished rows by status.</param>
/// <param name="Units">The units of all points, hidden baselines included. JSON calls them parts.</param>
/// <param name="UnitsDone">Those that are done.</param>
/// <param name="Workers">The workers of the present or the latest coordinator.</param>
internal sealed record SweepStatus(
    string State,
    long Points,
    long Done,
    IReadOnlyDictionary<string, long> Statuses,
    [property: JsonPropertyName("parts")] long Units,
    [property: JsonPropertyName("parts_done")] long UnitsDone,
    IReadOnlyList<WorkerStatus> Workers)
{
    public const string Running = "running";
    public const string Stopped = "stopped";
    public const string Finished = "finished";

    /// <summary>Units a second, in the recent past.</summary>
    public double? Rate { get; init; }

    /// <summary>Under <c>--refine</c>, until the end of the present round.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>The process and the machine of the coordinator.</summary>
    public string? Coordinator { get; init; }

    /// <summary>Why work is not getting done, if it is not.</summary>
    public string? Waiting { get; init; }

    /// <summary>The options with which the present or the latest coordinator let workers join.</summary>
    public IReadOnlyList<string>? WorkerOptions { get; init; }

    /// <summary>Whether the units are runs of samples, several to a point.</summary>
    public bool HasSamples { get; init; }

    /// <summary>The hidden baselines that have failed.</summary>
    public long FailedBaselines { get; init; }

    /// <summary>Under <c>--refine</c>, the round that the counts are of, from 1.</summary>
    public int? Round { get; init; }

    /// <summary>Once a refinement has ended, whether it reached its tolerance.</summary>
    public bool? ToleranceReached { get; init; }

    /// <summary>The sentence that says so.</summary>
    public string? Verdict { get; init; }

    /// <summary>The sum of the shares that are done of the long runs which are being computed.</summary>
    [JsonPropertyName("parts_under_way")]
    public double UnitsUnderWay { get; init; }

    /// <summary>The round or the retry that is being computed, if the sweep is not simply on its way.</summary>
    public Stage? Stage { get; init; }

    /// <summary>
    /// How far the sweep is, from 0 to 1. Under <c>--refine</c> it is an estimate over all rounds, which does not fall
    /// when one begins. Under <c>--retry</c> it counts only what is computed again.
    /// </summary>
    public double Progress => HasEnded ? 1 : (Stage ?? Stage.Whole).ProgressAt(UnitsReached, Units);

    /// <summary>Under <c>--error</c> it is not known until the end how many samples will be needed.</summary>
    [JsonPropertyName("parts_are_forecast")]
    public bool UnitsAreForecast { get; init; }

    /// <summary>The units that are done, with the shares of those under way.</summary>
    [JsonIgnore]
    public double UnitsReached => Math.Min(Units, UnitsDone + UnitsUnderWay);

    /// <summary>True if some point has failed, whether it is a row or a hidden baseline.</summary>
    [JsonIgnore]
    public bool HasFailures => FailedBaselines > 0 || Statuses.ContainsKey(Status.Failed.Name());

    /// <summary>True if nothing is left to compute. A refinement that stopped between rounds has not ended.</summary>
    [JsonIgnore]
    public bool HasEnded => Units > 0 && UnitsDone == Units && (Round is null || Verdict is not null);

    /// <summary>
    /// The status in a file, or null if there is none that can be read. The journal can always stand in for it.
    /// </summary>
    public static SweepStatus? Read(string path)
    {
        try
        {
            // The coordinator must be able to replace the file while it is being read.
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, Sharing);
            return JsonSerializer.Deserialize(stream, StatusJson.Default.SweepStatus);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    /// <summary>The same status once its coordinator has gone.</summary>
    public SweepStatus AtRest() => this with
    {
        State = HasEnded ? Finished : Stopped,
        Workers = [.. Workers.Select(worker => worker with { Connected = false })],
        SecondsLeft = null,
        UnitsUnderWay = 0,
        Coordinator = null,
        Waiting = null,
    };

    public string ToJson() => JsonSerializer.Serialize(this, StatusJson.Default.SweepStatus);

    public JsonObject ToNode() =>
        JsonSerializer.SerializeToNode(this, StatusJson.Default.SweepStatus)?.AsObject() ?? [];
}

/// <summary>A worker as users see it.</summary>
/// <param name="Name">Its name, which is whatever its owner typed.</param>
/// <param name="Threads">The threads that it lends.</param>
/// <param name="Done">The units that it has finished for this coordinator.</param>
/// <param name="Connected">Whether it is there now.</param>
/// <param name="Rate">Units a second on all its threads.</param>
/// <param name="SecondsSinceHeard">The age of its last message.</param>
/// <param name="SetAside">Why it gets no tasks, if it gets none.</param>
internal sealed record WorkerStatus(
    string Name, int Threads, long Done, bool Connected, double Rate, double SecondsSinceHeard, string? SetAside)
{
    public static WorkerStatus Of(WorkerState worker, TimeSpan sinceHeard) => new(
        worker.Info.Name,
        worker.Info.Threads,
        worker.Done,
        worker.Connected,
        worker.CanWork ? worker.ThreadRate * worker.Info.Threads : 0,
        Math.Round(sinceHeard.TotalSeconds, 1),
        worker.IsSetAside ? "it kept failing points that other workers could compute" : null);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(SweepStatus))]
internal sealed partial class StatusJson : JsonSerializerContext;
