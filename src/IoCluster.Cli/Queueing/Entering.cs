using System.CommandLine;
using System.Text.Json;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Sweeping;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Queueing;

/// <summary><c>iocluster sweep --queue</c>: checks a request, leaves it in the queue's folder, and returns.</summary>
internal static class Entering
{
    public const string QueueKey = "queue";

    private const string PriorityKey = "priority";

    private static readonly Bounds Priorities = new(-1_000_000, 1_000_000, Whole: true);

    /// <summary>The options that say where a sweep runs, which the queue decides for all of its sweeps.</summary>
    private static readonly string[] QueuesOwn =
        ["threads", "memory", "listen", "advertise", "join-file", "journal", "standby", "dashboard"];

    public static IEnumerable<Option> Options =>
    [
        CommandLine.Value(QueueKey, "folder", "Enter the sweep in this queue, or change it there, and return at once"),
        CommandLine.Value(PriorityKey, "n", "In a queue a higher one goes first, and equal ones share [default: 0]"),
    ];

    /// <summary>What a queue has yet to do for this folder. That is newer than the folder's own request.</summary>
    public static Request? FindPending(App app, Request options, SweepFolder folder)
    {
        if (options[QueueKey] is not { } named)
        {
            return null;
        }

        var queue = new QueueFolder(named.AsPath);
        if (queue.Find(folder) is not { } entry)
        {
            return null;
        }

        var finished = new EntryState(entry.Ticket, EntryState.Finished);
        bool isDone = folder.HoldsSweep && queue.ReadState()?.Entries.Contains(finished) == true;
        return isDone ? null : queue.ReadRequest(app.Catalog, entry);
    }

    /// <summary>Refuses the options that make no sense with a queue, or without one.</summary>
    /// <param name="request">All that is asked for.</param>
    /// <param name="typed">The options that were typed, as opposed to those from a file.</param>
    public static void CheckOptions(Request request, Request typed)
    {
        if (request[QueueKey] is null)
        {
            if (typed[PriorityKey] is { } priority)
            {
                throw priority.Refuse("this is for the sweeps of a queue. Name one with --queue");
            }
        }
        else if (typed.Entries.FirstOrDefault(entry => QueuesOwn.Contains(entry.Key)) is { } misplaced)
        {
            throw misplaced.Refuse("the queue decides that for all its sweeps. Leave it out here");
        }
    }

    public static ExitCode Enter(App app, Request request, Sweep sweep, SweepFolder folder, QueueFolder queue)
    {
        int? priority = (int?)request[PriorityKey]?.Read(Priorities.Parse);
        bool retry = request.Flag("retry");
        bool json = request.Flag("json");
        if (Paths.AreSame(folder.Path, queue.Path))
        {
            throw new InputException($"{queue.Path} cannot hold both the queue and a sweep. Choose another --out");
        }

        folder.CheckRoomForPictures(sweep);
        folder.CheckClaim(journalIsOurs: () => new SqliteJournal(folder).IsOurs());

        // A folder of a newer format is refused now, and not when its turn has come.
        folder.ReadMarker();
        List<string> notes = RequestNotes.OnResults(app.Catalog, folder, sweep);
        string[] unused = [.. QueuesOwn.Where(key => request[key] is not null)];
        if (unused.Length > 0)
        {
            notes.Add($"note: the queue has its own {string.Join(", ", unused)}, so that part of the file is not used");
        }

        bool isChange = queue.Find(folder) is not null;
        QueueEntry entry = queue.Enter(folder, sweep, priority, retry);
        notes.ForEach(Terminal.Say);
        bool isRunning = queue.IsRunning();
        Terminal.Print(json ? ToJson(queue, folder, entry, isRunning) : ToText(queue, folder, entry, isChange));
        if (!isRunning)
        {
            string start = Phrases.Command("queue", queue.Path);
            Terminal.Say($"No queue is running in {queue.Path}, so this sweep waits. To start one, run: {start}");
        }

        return ExitCode.Done;
    }

    private static string ToText(QueueFolder queue, SweepFolder folder, QueueEntry entry, bool isChange)
    {
        string verb = isChange ? "Changed" : "Entered";
        string follow = Phrases.Command("status", queue.Path);
        return $"{verb} {folder.Path} in the queue {queue.Path}, with priority {entry.Priority}. " +
            $"To follow it, run: {follow}";
    }

    private static string ToJson(QueueFolder queue, SweepFolder folder, QueueEntry entry, bool isRunning)
    {
        var entered = new EnteredJson(folder.Path, queue.Path, entry.Priority, isRunning);
        return JsonSerializer.Serialize(entered, PrintedJson.Default.EnteredJson);
    }
}
