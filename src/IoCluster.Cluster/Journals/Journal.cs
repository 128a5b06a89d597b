using System.Data.Common;
using System.IO.Hashing;
using IoCluster.Sweeps.Storage;
using LinqToDB;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// The database that a sweep's records are in. The coordinator writes it through Akka.Persistence.Sql. All reading is
/// done here, straight from Akka's table, since Akka's own replay has no back-pressure and stops at the first damaged
/// row.
/// </summary>
internal abstract class Journal : IJournalReader
{
    /// <summary>Few enough blocks to hold in memory, in a query too short to hold up the writer.</summary>
    private const int RecordsPerQuery = 8;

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

    /// <summary>The commits, and the looks at the folder, that are under way.</summary>
    public Stalls Stalls { get; } = new();

    /// <summary>
    /// This process's claim on the folder, if the journal is in the folder and its lock includes one.
    /// </summary>
    public virtual FolderClaim? Claim => null;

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
    /// The same before each commit, where the database does not refuse the writes of such a process itself.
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
        while (Fetch(after.Value, RecordsPerQuery) is { Count: > 0 } rows)
        {
            foreach ((long number, byte[] bytes) in rows)
            {
                // Sequence numbers have no gaps, so a gap is a record whose number or name was damaged.
                if (number > after.Value + 1)
                {
                    yield return (new RecordId(number - 1), new DamagedRecord("it is missing"));
                }

                yield return (after = new RecordId(number), RecordFormat.Decode(bytes));
            }
        }
    }

    public JournalRecord Read(RecordId id) =>
        Fetch(id.Value - 1, 1) is [var row] && row.Number == id.Value
            ? RecordFormat.Decode(row.Bytes)
            : new DamagedRecord("it is missing");

    public T WithStates<T>(Func<FindState, T> read) => Query(() => WithTable(StateTable, connection => read(name =>
    {
        long key = SavedRun.KeyOf(name);
        List<(long Number, byte[] Bytes)> found = Select(connection, StateTable, "snapshot", key - 1, key, 1, "ASC");
        SavedRun? state = found is [var row] ? RecordFormat.Decode(row.Bytes) as SavedRun : null;
        return state?.Name == name ? state : null;
    })));

    public IEnumerable<SavedRun> ReadStates()
    {
        long after = -1;
        while (Query(() => FetchOnce(StateTable, "snapshot", after, RecordsPerQuery)) is [.., var last] rows)
        {
            after = last.Number;
            foreach (SavedRun state in rows.Select(row => RecordFormat.Decode(row.Bytes)).OfType<SavedRun>())
            {
                yield return state;
            }
        }
    }

    /// <summary>Refuses a journal that a newer format has written to, without reading all of it.</summary>
    public void CheckFormat() =>
        Query(() => FetchOnce(Table, "message", 0, 1, "DESC")).ForEach(row => RecordFormat.Decode(row.Bytes));

    public bool IsEmpty() => Fetch(0, 1).Count == 0;

    /// <summary>
    /// What tells this journal from any other: a hash of its first record. Null if that is missing or damaged.
    /// </summary>
    public string? ReadFirstHash() =>
        Fetch(0, 1) is [(1, var bytes)] && RecordFormat.Decode(bytes) is SweepStarted
            ? $"{XxHash3.HashToUInt64(bytes):x16}"
            : null;

    /// <summary>
    /// The sweep file of each run, from the first to the latest. The database leaves out all other records.
    /// </summary>
    public IReadOnlyList<string> ReadSweepFiles() => Query(() => WithTable<IReadOnlyList<string>>(Table, connection =>
    {
        string starts = $"substr(message, {RecordFormat.PlaceOfTag + 1}, 1) = @tag";
        return
        [
            .. Select(connection, Table, "message", 0, long.MaxValue, int.MaxValue, "ASC", starts)
                .Select(row => RecordFormat.Decode(row.Bytes)).OfType<SweepStarted>().Select(start => start.SweepFile),
        ];
    }));

    /// <summary>
    /// Runs a query on an open connection, or on null if the database or this table has not been made yet.
    /// </summary>
    protected abstract T WithTable<T>(string table, Func<DbConnection?, T> query);

    /// <summary>The cause of a failed read or write, and the way out, in the user's terms.</summary>
    protected abstract JournalException Explain(Exception error);

    /// <summary>Runs a query, and explains its failure.</summary>
    protected abstract T Query<T>(Func<T> query);

    private List<(long Number, byte[] Bytes)> Fetch(long after, int count) =>
        Query(() => FetchOnce(Table, "message", after, count));

    private List<(long Number, byte[] Bytes)> FetchOnce(
        string table, string column, long after, int count, string order = "ASC") =>
        WithTable(table, connection => Select(connection, table, column, after, long.MaxValue, count, order));

    /// <summary>
    /// This sweep's rows of one of Akka's tables, with numbers after the first one and up to the last.
    /// </summary>
    private List<(long Number, byte[] Bytes)> Select(
        DbConnection? connection, string table, string column, long after, long last, int count, string order,
        string condition = "1 = 1")
    {
        List<(long, byte[])> rows = [];
        if (connection is null)
        {
            return rows;
        }

        using DbCommand command = connection.CreateCommand();
        command.CommandText = $"""
            SELECT sequence_number, {column} FROM {table}
            WHERE persistence_id = @id AND sequence_number > @after AND sequence_number <= @last AND {condition}
            ORDER BY sequence_number {order} LIMIT @count
            """;
        (string, object)[] parameters =
        [
            ("id", PersistenceId), ("after", after), ("last", last), ("count", count),
            ("tag", new[] { (byte)RecordFormat.Tag.Started }),
        ];
        foreach ((string name, object value) in parameters)
        {
            DbParameter parameter = command.CreateParameter();
            parameter.ParameterName = name;
            parameter.Value = value;
            command.Parameters.Add(parameter);
        }

        using DbDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            if (reader.GetValue(0) is not long number || number <= after)
            {
                throw Explain(new InvalidDataException("its records are out of order"));
            }

            rows.Add((after = number, reader.GetValue(1) as byte[] ?? []));
        }

        return rows;
    }
}
