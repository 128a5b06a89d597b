using System.Data.Common;
using System.IO.Hashing;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;
using LinqToDB;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// The database that a sweep's records are in. The coordinator writes it through Akka.Persistence.Sql. All reading is
/// done here, straight from Akka's table, since Akka's own replay has no back-pressure and stops at the first damaged
/// record.
/// </summary>
internal abstract class Journal : IJournalReader
{
    /// <summary>So few blocks fit in memory, and their query is too short to hold up the writer.</summary>
    private const int RecordsPerQuery = 8;

    private static readonly DamagedRecord Missing = new("it is missing");

    /// <summary>The word for this database in a folder's marker.</summary>
    public abstract string Kind { get; }

    /// <summary>The name of the sweep within the database.</summary>
    public abstract string PersistenceId { get; }

    /// <summary>The same, if other sweeps share the database and the folder has to remember it.</summary>
    public virtual string? SharedName => null;

    public virtual string Table => "journal";

    /// <summary>The table of the snapshot store. A journal of format 1 does not have it yet.</summary>
    public virtual string StateTable => "snapshot";

    /// <summary>How Akka.Persistence.Sql connects.</summary>
    public abstract DataOptions WriterOptions { get; }

    /// <summary>The commits, and the writes to the folder, that are under way and may stall.</summary>
    public Stalls Stalls { get; } = new();

    /// <summary>
    /// This process's claim on the folder, if the journal is in the folder and its lock includes one.
    /// </summary>
    public virtual FolderClaim? Claim => null;

    private RecordQuery Records => new(Table, "message", PersistenceId);

    private RecordQuery States => new(StateTable, "snapshot", PersistenceId);

    /// <summary>True while some coordinator holds the lock.</summary>
    public abstract bool IsLocked();

    /// <summary>
    /// True while the lock is held by the coordinator that a <c>status.json</c> names, as far as that can be told.
    /// </summary>
    public virtual bool IsLockedBy(string? coordinator) => IsLocked();

    /// <summary>Takes the one writer's lock, which ends with the process at the latest.</summary>
    /// <param name="standBy">
    /// If not null, a lock that is held is waited for, and this is told once who holds it.
    /// </param>
    /// <param name="cancellation">Ends the waiting.</param>
    /// <exception cref="Sweeps.Input.InputException">Another coordinator holds it.</exception>
    public abstract Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation);

    /// <summary>Throws a <see cref="JournalException"/> if this process has lost the lock for good.</summary>
    public virtual void CheckLock()
    {
    }

    /// <summary>
    /// Makes that check before a commit. A database that itself refuses the writes of such a process needs none.
    /// </summary>
    public virtual void CheckBeforeCommit()
    {
    }

    /// <summary>
    /// Makes the tables that are missing. Called with the lock, once the journal is known to be readable.
    /// </summary>
    /// <param name="points">The size of the sweep that is about to write.</param>
    public abstract void PrepareForWriting(long points);

    /// <summary>
    /// Gives back the room of the states that were just replaced, where the database does not see to that itself.
    /// </summary>
    public virtual void Compact()
    {
    }

    /// <summary>A write has failed. Returns when it is worth trying again, with the lock still held.</summary>
    /// <exception cref="JournalException">It is not.</exception>
    public abstract Task RecoverAsync(Exception cause, CancellationToken cancellation);

    public IEnumerable<(RecordId Id, JournalRecord Record)> ReadAfter(RecordId after = default)
    {
        long last = after.Value;
        while (Fetch(Records with { After = last, Most = RecordsPerQuery }) is { Count: > 0 } fetched)
        {
            foreach (RawRecord raw in fetched)
            {
                // Sequence numbers have no gaps, so a gap is a record whose number or name was damaged.
                if (raw.Number > last + 1)
                {
                    yield return (new RecordId(raw.Number - 1), Missing);
                }

                last = raw.Number;
                yield return (new RecordId(raw.Number), raw.Decode());
            }
        }
    }

    public JournalRecord Read(RecordId id) => Fetch(Records.Only(id.Value)).FirstOrDefault()?.Decode() ?? Missing;

    public T WithStates<T>(Func<FindState, T> read)
    {
        T ReadOver(DbConnection? connection) => read(name => LookUpState(connection, name));
        return Query(() => WithTable(StateTable, ReadOver));
    }

    public IEnumerable<SavedRun> ReadStates()
    {
        // The keys of states begin at 0.
        long last = -1;
        while (Fetch(States with { After = last, Most = RecordsPerQuery }) is { Count: > 0 } fetched)
        {
            last = fetched[^1].Number;
            foreach (SavedRun state in fetched.Select(raw => raw.Decode()).OfType<SavedRun>())
            {
                yield return state;
            }
        }
    }

    /// <summary>Refuses a journal that a newer format has written to, without reading all of it.</summary>
    public void CheckFormat()
    {
        // Decoding throws at a newer format, and the last record is in the newest that the journal has.
        RawRecord? last = Fetch(Records with { Most = 1, LastFirst = true }).FirstOrDefault();
        last?.Decode();
    }

    public bool IsEmpty() => Fetch(Records with { Most = 1 }).Count == 0;

    /// <summary>
    /// What tells this journal from any other: a hash of its first record. Null if that is missing or damaged.
    /// </summary>
    public string? ReadFirstHash()
    {
        RawRecord? first = Fetch(Records.Only(1)).FirstOrDefault();
        return first?.Decode() is SweepStarted ? $"{XxHash3.HashToUInt64(first.Bytes):x16}" : null;
    }

    /// <summary>The sweep file of each time that a coordinator started, from the first to the latest.</summary>
    public IReadOnlyList<string> ReadSweepFiles()
    {
        List<RawRecord> fetched = Fetch(Records with { OnlyTag = RecordFormat.Tag.Started });
        return [.. fetched.Select(raw => raw.Decode()).OfType<SweepStarted>().Select(started => started.SweepFile)];
    }

    /// <summary>
    /// Runs a query on an open connection, or on null if the database or this table has not been made yet.
    /// </summary>
    protected abstract T WithTable<T>(string table, Func<DbConnection?, T> query);

    /// <summary>The cause of a failed read or write, and the way out, in the user's terms.</summary>
    protected abstract JournalException Explain(Exception error);

    /// <summary>Runs a query, and explains its failure.</summary>
    protected abstract T Query<T>(Func<T> query);

    private SavedRun? LookUpState(DbConnection? connection, string name)
    {
        RawRecord? found = Select(connection, States.Only(SavedRun.KeyOf(name))).FirstOrDefault();

        // Two names may share a key.
        return found?.Decode() is SavedRun state && state.Name == name ? state : null;
    }

    private List<RawRecord> Fetch(RecordQuery wanted) =>
        Query(() => WithTable(wanted.Table, connection => Select(connection, wanted)));

    private List<RawRecord> Select(DbConnection? connection, RecordQuery wanted)
    {
        try
        {
            return connection is null ? [] : wanted.Run(connection);
        }
        catch (InvalidDataException damage)
        {
            throw Explain(damage);
        }
    }
}
