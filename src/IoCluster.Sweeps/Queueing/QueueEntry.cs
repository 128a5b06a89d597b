using System.IO.Hashing;
using System.Text;
using System.Text.Json.Serialization;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Sweeps.Queueing;

/// <summary>A sweep as it was entered in a queue. This is also the layout of its file there.</summary>
/// <param name="Folder">The full path of the sweep's folder, which has one entry at most.</param>
/// <param name="Priority">A higher one goes first.</param>
/// <param name="Entered">When the folder was first entered.</param>
/// <param name="Ticket">It is new each time that the sweep is entered, also with the same options.</param>
/// <param name="SweepFile">What to compute, as the text of a sweep file.</param>
/// <param name="Retry">Whether failed and unfinished points are to be computed again.</param>
internal sealed record QueueEntry(
    string Folder, int Priority, DateTimeOffset Entered, Guid Ticket, string SweepFile, bool Retry)
{
    /// <summary>It names the entry's file, and the workers know the sweep by it.</summary>
    [JsonIgnore]
    public SweepId Id { get; } = IdOf(Folder);

    public static SweepId IdOf(string folder) => new((long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(folder)));
}

/// <summary>What the queue's process says of an entry. It holds only for the entry with this ticket.</summary>
/// <param name="Ticket">The entry's ticket.</param>
/// <param name="State">One of the four words below.</param>
/// <param name="Reason">Why it waits or has failed.</param>
internal sealed record EntryState(Guid Ticket, string State, string? Reason = null)
{
    public const string Waiting = "waiting";
    public const string Running = SweepStatus.Running;
    public const string Finished = SweepStatus.Finished;
    public const string Failed = "failed";
}

/// <summary>What the queue's process last said.</summary>
/// <param name="Machine">The machine that it runs on, or null once it has ended.</param>
/// <param name="Process">Its process there.</param>
/// <param name="Entries">The entries that are running, or that it has tried to run.</param>
internal sealed record QueueState(string? Machine, int Process, IReadOnlyList<EntryState> Entries);

/// <summary>One line of a queue's list.</summary>
/// <param name="Folder">The sweep's folder. Until it begins, that is empty or has an earlier request.</param>
/// <param name="Priority">A higher one goes first.</param>
/// <param name="State">One of the words of <see cref="EntryState"/>.</param>
/// <param name="Reason">Why it waits or has failed.</param>
/// <param name="Entry">Null if the entry's file cannot be read. That file then stands for the folder.</param>
internal sealed record QueuedSweep(string Folder, int Priority, string State, string? Reason, QueueEntry? Entry);

/// <summary>The content of the file that makes a folder a queue's.</summary>
internal sealed record QueueMarker(int Format);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(QueueEntry))]
[JsonSerializable(typeof(QueueState))]
[JsonSerializable(typeof(QueueMarker))]
internal sealed partial class QueueJson : JsonSerializerContext;
