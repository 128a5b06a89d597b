using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Queueing;

/// <summary>
/// The folder of a queue. Each entry is a file of its own that is replaced in one step, so two people who enter sweeps
/// at once need no lock, and the folder's permissions say who may. The queue's process only reads the entries.
/// </summary>
internal sealed class QueueFolder(string path)
{
    public const string NoQueueRuns = "no queue is running";

    /// <summary>Locks do not always cross machines, so a queue elsewhere is known by its fresh state file.</summary>
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(30);

    /// <summary>A younger list of points may belong to an entry that someone else is just writing.</summary>
    private static readonly TimeSpan ListInUse = TimeSpan.FromMinutes(10);

    public string Path { get; } = System.IO.Path.TrimEndingDirectorySeparator(path);

    public string LockFile => In("queue.lock");

    public bool IsQueue => File.Exists(MarkerFile);

    private string MarkerFile => In("iocluster-queue.json");

    private string StateFile => In("queue-state.json");

    /// <summary>The one spelling of a sweep's folder under which it is entered.</summary>
    public static string FullPath(SweepFolder folder) =>
        System.IO.Path.TrimEndingDirectorySeparator(UserPath.Real(folder.Path));

    /// <summary>Makes the folder a queue's, if it is not yet.</summary>
    public void Create()
    {
        if (File.Exists(Path) || new SweepFolder(Path).HoldsSweep)
        {
            string what = File.Exists(Path) ? "is a file" : "holds a sweep";
            throw new InputException($"{Path} {what}. A queue needs a folder of its own");
        }

        CheckFormat();
        if (!IsQueue)
        {
            Directory.CreateDirectory(Path);
            Write(MarkerFile, new QueueMarker(SweepFolder.FormatVersion), QueueJson.Default.QueueMarker);
        }
    }

    /// <summary>Makes this process the one that runs the queue, until it disposes of the result or ends.</summary>
    public async Task<FileStream> LockAsync(CancellationToken cancellation)
    {
        Create();
        return await FileLock.TakeAsync(LockFile, cancellation) ?? throw AlreadyRunning();
    }

    public void CheckNoneRuns()
    {
        if (IsRunning())
        {
            throw AlreadyRunning();
        }
    }

    public bool IsRunning()
    {
        bool isElsewhere = ReadState()?.Machine is { } machine && machine != Environment.MachineName;
        bool isFresh = DateTime.UtcNow - File.GetLastWriteTimeUtc(StateFile) < Fresh;
        return FileLock.IsHeld(LockFile) || (isElsewhere && isFresh);
    }

    /// <summary>All that is entered, by priority and then by age.</summary>
    public IReadOnlyList<QueuedSweep> List()
    {
        CheckFormat();
        bool isRunning = IsRunning();
        ILookup<Guid, EntryState> states = (ReadState()?.Entries ?? []).ToLookup(state => state.Ticket);
        QueuedSweep WithState(QueuedSweep sweep)
        {
            if (sweep.Entry is null)
            {
                return sweep;
            }

            EntryState? told = states[sweep.Entry.Ticket].FirstOrDefault();
            bool hasEnded = told?.State is EntryState.Finished or EntryState.Failed;
            if (!hasEnded && !isRunning)
            {
                return sweep with { Reason = NoQueueRuns };
            }

            return told is null ? sweep : sweep with { State = told.State, Reason = told.Reason };
        }

        return [.. ReadEntries().Select(WithState)];
    }

    /// <summary>Like <see cref="List"/>, but without the state file: each readable entry counts as waiting.</summary>
    public IEnumerable<QueuedSweep> ReadEntries() => Directory.GetFiles(Path, "entry-*.json")
        .Select(ReadEntry)
        .OfType<QueuedSweep>()
        .OrderByDescending(sweep => sweep.Priority)
        .ThenBy(sweep => sweep.Entry?.Entered);

    public QueueEntry? Find(SweepFolder folder) => ReadEntry(FileOf(IdOf(folder)))?.Entry;

    /// <summary>What an entry asks for.</summary>
    public Request ReadRequest(Catalog catalog, QueueEntry entry)
    {
        Request request = SweepFile.Parse(entry.SweepFile, FileOf(entry.Id), Sweep.Keys(catalog));
        if (request[Sweep.PointsKey] is { } list)
        {
            Entry copyInQueue = list with { Text = ListName(entry.Id, list.Text) };
            request = request.OverriddenBy(new Request([copyInQueue]));
        }

        return Sweep.AsStored(catalog, request);
    }

    /// <summary>Enters a sweep, or replaces its folder's entry. With no priority, it keeps the one it had.</summary>
    public QueueEntry Enter(SweepFolder folder, Sweep sweep, int? priority, bool retry)
    {
        CheckWritable();

        // The sweep's folder is made here, so that it belongs to whoever entered the sweep.
        Directory.CreateDirectory(folder.Path);
        if (!folder.HoldsSweep)
        {
            AtomicFile.WriteOwn(folder.QueuedFile, System.IO.Path.GetFullPath(Path), durable: false);
        }

        QueueEntry? earlier = Find(folder);
        DateTimeOffset entered = earlier?.Entered ?? DateTimeOffset.UtcNow;
        priority ??= earlier?.Priority ?? 0;
        var entry = new QueueEntry(FullPath(folder), priority.Value, entered, Guid.NewGuid(), sweep.FileText, retry);
        if (sweep.Points is PointList list)
        {
            AtomicFile.WriteOwn(In(ListName(entry.Id, list.FileName)), list.Save);
        }

        Write(FileOf(entry.Id), entry, QueueJson.Default.QueueEntry);
        RemoveLists(entry.Id, writtenBefore: DateTime.UtcNow - ListInUse);
        return entry;
    }

    /// <summary>Takes out the entry of a folder. False if it has none.</summary>
    public bool Remove(SweepFolder folder)
    {
        SweepId id = IdOf(folder);
        if (!File.Exists(FileOf(id)))
        {
            return false;
        }

        CheckWritable();
        AtomicFile.DeleteOwn(FileOf(id));
        RemoveLists(id, writtenBefore: DateTime.MaxValue);
        if (File.Exists(folder.QueuedFile))
        {
            AtomicFile.DeleteOwn(folder.QueuedFile);
        }

        return true;
    }

    /// <summary>Null if there is none that can be read. The queue then looks at every sweep again.</summary>
    public QueueState? ReadState()
    {
        try
        {
            return Read(StateFile, QueueJson.Default.QueueState);
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            return null;
        }
    }

    public void WriteState(QueueState state) => Write(StateFile, state, QueueJson.Default.QueueState);

    /// <summary>Marks the state file as fresh. False if that fails, as when the file has gone.</summary>
    public bool TryTouchState()
    {
        try
        {
            File.SetLastWriteTimeUtc(StateFile, DateTime.UtcNow);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static SweepId IdOf(SweepFolder folder) => QueueEntry.IdOf(FullPath(folder));

    private static string ListName(SweepId id, string name) => $"entry-{id.Value:x16}.{name}";

    private static bool IsUnreadable(Exception error) =>
        error is IOException or UnauthorizedAccessException or JsonException;

    private static T Read<T>(string file, JsonTypeInfo<T> layout)
    {
        using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return JsonSerializer.Deserialize(stream, layout) ?? throw new JsonException("It says only null.");
    }

    private static void Write<T>(string file, T content, JsonTypeInfo<T> layout) =>
        AtomicFile.WriteOwn(file, JsonSerializer.Serialize(content, layout) + "\n");

    /// <summary>Null if the file is not there, or has just been removed.</summary>
    private QueuedSweep? ReadEntry(string file)
    {
        const string Cure = "Delete this file, and enter its sweep again";
        QueuedSweep Unreadable(string why) => new(file, Priority: 0, EntryState.Failed, $"{why} {Cure}", Entry: null);
        try
        {
            QueueEntry entry = Read(file, QueueJson.Default.QueueEntry);
            return file == FileOf(entry.Id)
                ? new QueuedSweep(entry.Folder, entry.Priority, EntryState.Waiting, Reason: null, entry)
                : Unreadable("this entry was copied or edited.");
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            return Unreadable($"this entry cannot be read: {error.Message}");
        }
    }

    private InputException AlreadyRunning()
    {
        QueueState? state = ReadState();
        string holder = state?.Machine is null ? "" : $", as process {state.Process} on {state.Machine}";
        return new InputException($"the queue {Path} is already running{holder}");
    }

    /// <summary>Makes the queue if there is none, and refuses a user who may not change it.</summary>
    private void CheckWritable()
    {
        try
        {
            Create();
            string trialFile = In($".{Guid.NewGuid():N}");
            File.Create(trialFile, bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException($"you may not write to {Path}, and only those who may can change its queue");
        }
    }

    private void CheckFormat()
    {
        if (!IsQueue)
        {
            return;
        }

        try
        {
            int format = Read(MarkerFile, QueueJson.Default.QueueMarker).Format;
            if (format > SweepFolder.FormatVersion)
            {
                throw new InputException(
                    $"the queue {Path} has format {format}, and this iocluster reads up to format " +
                    $"{SweepFolder.FormatVersion}. Install a newer one");
            }
        }
        catch (JsonException)
        {
            throw new InputException($"{MarkerFile} is damaged. Delete it, and start the queue again");
        }
    }

    private void RemoveLists(SweepId id, DateTime writtenBefore)
    {
        foreach (string list in Directory.GetFiles(Path, ListName(id, "points-*.csv")))
        {
            if (File.GetLastWriteTimeUtc(list) < writtenBefore)
            {
                AtomicFile.DeleteOwn(list);
            }
        }
    }

    private string FileOf(SweepId id) => In($"entry-{id.Value:x16}.json");

    private string In(string name) => System.IO.Path.Combine(Path, name);
}
