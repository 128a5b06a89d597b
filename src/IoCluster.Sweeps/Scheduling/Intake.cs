using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>What is stored together: first the states, then the records.</summary>
/// <param name="States">For the snapshot store.</param>
/// <param name="Records">For the journal.</param>
/// <param name="Conclude">Is called when all of it is safe, with the place of the journal's last record.</param>
internal sealed record Commit(IReadOnlyList<SavedRun> States, IReadOnlyList<byte[]> Records, Action<RecordId> Conclude);

/// <summary>
/// The blocks on their way into the journal. Those that arrive during one commit share the next, so that many workers
/// do not each wait for the disk in turn. Each is persisted, then counted, then acknowledged.
/// </summary>
internal sealed class Intake
{
    /// <summary>Akka.Persistence.Sql inserts up to a hundred rows by plain statements, and more in bulk.</summary>
    private const int MostWrites = 100;

    /// <summary>A commit takes no further block beyond this size, since heartbeats wait while it is written.</summary>
    private const int MostBytes = 8 << 20;

    private readonly Replay _replay;
    private readonly Ledger _ledger;
    private readonly Action<WorkerId> _notWhole;
    private readonly Queue<Arrival> _queue = [];

    /// <param name="replay">The sweep, as far as the journal has it.</param>
    /// <param name="ledger">Says what is worth storing, and counts it.</param>
    /// <param name="notWhole">Is told of a worker whose block cannot be read.</param>
    public Intake(Replay replay, Ledger ledger, Action<WorkerId> notWhole)
    {
        _replay = replay;
        _ledger = ledger;
        _notWhole = notWhole;
        ledger.GivenUp += (unit, failure) => _queue.Enqueue(draft => TakeFailure(unit, failure, draft));

        // Blocks hold no coordinates, so the points go first, as far as the journal does not have them whole.
        TypedPoints points = Book.Sweep.Points.Typed;
        foreach (int number in PointsPiece.NumbersOf(points))
        {
            _queue.Enqueue(draft => TakePiece(points, number, draft));
        }
    }

    /// <summary>Adds something to a commit, or returns false if it has to wait for the next.</summary>
    private delegate bool Arrival(Draft draft);

    public bool IsEmpty => _queue.Count == 0;

    private Book Book => _replay.Book;

    public void Add(Report report, ReadOnlyMemory<byte> bytes, Action acknowledge)
    {
        Block? block = RecordFormat.DecodeBlock(bytes);
        if (block is null)
        {
            _notWhole(report.Worker);
        }

        _queue.Enqueue(draft => TakeBlock(report, block, acknowledge, draft));
    }

    /// <summary>Does something once every block that came before it has been counted.</summary>
    public void After(Action action) => _queue.Enqueue(draft =>
    {
        draft.Writes.Add(new Write(Record: null, _ => action()));
        draft.IsClosed = true;
        return true;
    });

    /// <summary>The next commit. It is asked for only when the one before has been concluded.</summary>
    public Commit TakeCommit()
    {
        var draft = new Draft();
        while (!draft.IsFull && _queue.TryPeek(out Arrival? tryAdd) && tryAdd(draft))
        {
            _queue.Dequeue();
        }

        byte[][] records = [.. draft.Writes.Select(write => write.Record).OfType<byte[]>()];
        void Conclude(RecordId last)
        {
            // The records of a commit have consecutive places in the journal.
            long place = last.Value - records.Length;
            foreach (Write write in draft.Writes)
            {
                if (write.Record is not null)
                {
                    place++;
                }

                write.Then(new RecordId(place));
            }
        }

        return new Commit(SavedRun.Ahead(draft.States, _replay.Journal), records, Conclude);
    }

    private bool TakePiece(TypedPoints points, int number, Draft draft)
    {
        if (!_replay.Placer.StoredPoints.Has(points.Hash, number))
        {
            Store(PointsPiece.Of(points, number), draft, then: () => { });
        }

        return true;
    }

    private bool TakeBlock(Report report, Block? block, Action acknowledge, Draft draft)
    {
        Segment[] placed = block is not null && _ledger.Trusts(report.Worker) ? Place(block) : [];
        Offer offer = block is null ? Offer.Nothing : Book.Consider(block, placed);
        if (!draft.TryCover(offer.All, report.Lease))
        {
            return false;
        }

        Ranges wanted = _ledger.Select(report, offer);
        SavedRun[] states = block is null ? [] : [.. Book.StatesIn(block, placed)];
        draft.States.AddRange(states);
        draft.Bytes += states.Sum(state => state.Run.State.Length);
        Store(Accept(block, placed, wanted), draft, then: () =>
        {
            if (block is not null)
            {
                Book.NoteSaved(block, placed);
            }

            _ledger.NoteStored(report, offer, wanted, savedAState: states.Length > 0);
            acknowledge();
        });
        return true;
    }

    private bool TakeFailure(long unit, Block failure, Draft draft)
    {
        Segment[] placed = Place(failure);
        Offer offer = Book.Consider(failure, placed);
        if (!draft.TryCover(offer.All, lease: null))
        {
            return false;
        }

        Store(Accept(failure, placed, offer.New), draft, then: () => _ledger.NoteFailureStored(unit));
        return true;
    }

    private Segment[] Place(Block block) => _replay.Placer.Place(StoredBlock.Whole(block, default));

    private StoredBlock? Accept(Block? block, Segment[] placed, Ranges units) =>
        units.IsEmpty ? null : block?.Accept(Book.PositionsOf(units, block, placed), DateTimeOffset.UtcNow);

    /// <summary>Once a record is safe it is counted exactly as it will be when the journal is read again.</summary>
    private void Store(JournalRecord? record, Draft draft, Action then)
    {
        byte[]? bytes = record is null ? null : RecordFormat.Encode(record);
        draft.Bytes += bytes?.Length ?? 0;
        draft.Writes.Add(new Write(bytes, id =>
        {
            if (record is not null)
            {
                _replay.Take(id, record);
            }

            then();
        }));
    }

    /// <summary>A record, if there is one, and what to do once it is safe at some place in the journal.</summary>
    private sealed record Write(byte[]? Record, Action<RecordId> Then);

    /// <summary>A commit while it is being gathered.</summary>
    private sealed class Draft
    {
        private readonly HashSet<LeaseId?> _leases = [];
        private Ranges _units = Ranges.None;

        public List<Write> Writes { get; } = [];

        public List<SavedRun> States { get; } = [];

        public long Bytes { get; set; }

        public bool IsClosed { get; set; }

        public bool IsFull => IsClosed || Writes.Count >= MostWrites || Bytes >= MostBytes;

        /// <summary>
        /// Claims these units and this lease for the commit. It refuses if an earlier block has claimed either, since
        /// the ledger cannot judge the later block until that one has been counted.
        /// </summary>
        public bool TryCover(Ranges units, LeaseId? lease)
        {
            if (!units.Intersect(_units).IsEmpty || !_leases.Add(lease))
            {
                return false;
            }

            _units = _units.Union(units);
            return true;
        }
    }
}
