using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// Reads a journal into the book of a sweep, and notes what else it met. It can be brought up to date again.
/// </summary>
/// <param name="sweep">The sweep.</param>
/// <param name="journal">Its journal.</param>
/// <param name="retryUpTo">What fell short in the records up to this one is to be computed again.</param>
internal sealed class Replay(Sweep sweep, IJournalReader journal, RecordId retryUpTo = default)
{
    public static readonly RecordId All = new(long.MaxValue);

    /// <summary>Raised for each record once it is in the book, with what the sweep can use of it.</summary>
    public event Action<RecordId, JournalRecord, Segment[]>? Taken;

    public IJournalReader Journal => journal;

    public Book Book { get; } = sweep.Setup.CreateSolver().OpenBook(sweep, journal);

    public Placer Placer { get; } = new(sweep, journal);

    /// <summary>The last record that was read.</summary>
    public RecordId Last { get; private set; }

    /// <summary>
    /// After the first reading this is never beyond the journal's end, so that what fails again is not tried for ever.
    /// </summary>
    public RecordId RetryUpTo { get; private set; } = retryUpTo;

    /// <summary>The sweep file with which the journal was last opened for computing.</summary>
    public string? LastSweepFile { get; private set; }

    /// <summary>What a whole journal lacks of a sweep because of corrections.</summary>
    public static IReadOnlyList<Outdated> OutdatedIn(
        Sweep sweep, IJournalReader journal, CancellationToken cancellation)
    {
        var replay = new Replay(sweep, journal);
        replay.CatchUp(cancellation: cancellation);
        return replay.Outdated();
    }

    /// <summary>The points that have yet to be computed again because a later revision corrects them.</summary>
    public IReadOnlyList<Outdated> Outdated()
    {
        List<Outdated> outdated = [];
        var allPoints = new Stretch(0, sweep.Points.Count);
        foreach (var corrected in Placer.Corrected)
        {
            long open = corrected.Points.Marked(allPoints).Sum(Book.Tally.UnfinishedIn);
            if (open > 0)
            {
                outdated.Add(new Outdated(corrected.Reason, open, corrected.Correction.Relabel is not null));
            }
        }

        return outdated;
    }

    /// <summary>Reads the new records. Returns false if it was told to pause before the last.</summary>
    public bool CatchUp(Func<bool>? pause = null, CancellationToken cancellation = default)
    {
        foreach ((RecordId id, JournalRecord record) in journal.ReadAfter(Last))
        {
            cancellation.ThrowIfCancellationRequested();
            Take(id, record);
            if (pause?.Invoke() == true)
            {
                return false;
            }
        }

        RetryUpTo = new RecordId(Math.Min(RetryUpTo.Value, Last.Value));
        Book.JudgeAll();
        return true;
    }

    /// <summary>Takes the journal's next record. The coordinator calls it for those that it has just written.</summary>
    public void Take(RecordId id, JournalRecord record)
    {
        Last = id;
        Segment[] placed = Placer.Read(id, record);
        if (record is StoredBlock stored && placed.Length > 0)
        {
            Book.Apply(stored.Block, placed, id, retry: id.Value <= RetryUpTo.Value);
        }

        if (record is SweepStarted started)
        {
            LastSweepFile = started.SweepFile;
        }

        Taken?.Invoke(id, record, placed);
    }
}

/// <summary>Points that are to be computed again.</summary>
/// <param name="Reason">Why. It follows the words "stored results".</param>
/// <param name="Points">How many, hidden baselines included.</param>
/// <param name="IsRelabelled">Whether tables show them meanwhile, since their numbers hold.</param>
internal sealed record Outdated(string Reason, long Points, bool IsRelabelled = false);
