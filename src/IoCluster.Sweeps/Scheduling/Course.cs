using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// How far a sweep has come, through all the rounds of its refinement. The sweep itself, <c>status</c> and the
/// dashboard all ask here, and the answer comes from the journal alone.
/// </summary>
internal sealed class Course
{
    private readonly Sweep _sweep;
    private Stage? _stage;

    /// <summary>True until the first reading has shown what there is to retry.</summary>
    private bool _awaitsRetry;

    /// <param name="sweep">The sweep as it was asked for, which is its first round.</param>
    /// <param name="journal">Its journal.</param>
    /// <param name="retry">Whether what has fallen short so far is to be computed again.</param>
    public Course(Sweep sweep, IJournalReader journal, bool retry = false)
    {
        _sweep = sweep;
        _awaitsRetry = retry;
        Replay = new Replay(sweep, journal, retryUpTo: retry ? Replay.All : default);
        if (sweep.Refinement is { } refinement)
        {
            _stage = Stage.FirstRound(sweep.Points.RowCount, refinement.MaxPoints);
        }
    }

    /// <summary>Raised when a further round begins, before any of the journal is read for it.</summary>
    public event Action<Replay>? RoundBegun;

    /// <summary>The present round: the first that is not complete, or the last.</summary>
    public Replay Replay { get; private set; }

    public Book Book => Replay.Book;

    /// <summary>The number of the present round, from 1.</summary>
    public int Round { get; private set; } = 1;

    /// <summary>How the refinement has ended, if it has.</summary>
    public Verdict? Verdict { get; private set; }

    /// <summary>The record up to which the journal had been read when that verdict was given.</summary>
    private RecordId JudgedAt { get; set; }

    /// <summary>
    /// Reads the new records, and moves on past every round that is complete. It returns false if it was told to pause.
    /// </summary>
    public bool CatchUp(Func<bool>? pause = null, CancellationToken cancellation = default)
    {
        while (Replay.CatchUp(pause, cancellation))
        {
            bool isJudgedAlready = Verdict is not null && JudgedAt == Replay.Last;
            if (_sweep.Refinement is not { } refinement || !Book.IsComplete || isJudgedAlready)
            {
                NoteRetry();
                return true;
            }

            using var table = new SweepTable(Book.Sweep, Replay.Journal, cancellation: cancellation);
            Judgement judgement = refinement.Judge(table);
            Verdict = judgement.Verdict;
            JudgedAt = Replay.Last;
            if (judgement.Next is not { } next)
            {
                return true;
            }

            long points = Book.Sweep.Points.RowCount;
            long newPoints = next.RowCount - points;
            _stage = _stage?.NextRound(Book.UnitsDone, newPoints, pointsToCome: judgement.PointsInTheEnd - points);
            Round++;
            Replay = new Replay(_sweep with { Points = next }, Replay.Journal, Replay.RetryUpTo);
            RoundBegun?.Invoke(Replay);
        }

        return false;
    }

    /// <summary>
    /// The course as a reader of the journal finds it. A retry goes back to the first round that fell short, but until
    /// those rows are replaced they stand, and so do the rounds that were built on them.
    /// </summary>
    public Course AsRead()
    {
        if (_sweep.Refinement is null || Book.IsComplete || Replay.RetryUpTo == default)
        {
            return this;
        }

        var read = new Course(_sweep, Replay.Journal);
        read.CatchUp();
        return read;
    }

    /// <summary>The status of a running sweep, with the workers of the status that was posted before, if any.</summary>
    public SweepStatus Status(SweepStatus? posted = null) => new(
        SweepStatus.Running,
        Book.Sweep.Points.RowCount,
        Book.Tally.RowsDone,
        Book.Tally.Counts.ToDictionary(count => count.Key.Name(), count => count.Value),
        Book.UnitCount,
        Book.UnitsDone,
        posted?.Workers ?? [])
    {
        HasSamples = Book.HasSamples,
        FailedBaselines = Book.Tally.FailedBaselines,
        Round = _sweep.Refinement is null ? null : Round,
        ToleranceReached = Verdict?.Reached,
        Verdict = Verdict?.Text,
        WorkerOptions = posted?.WorkerOptions,
        Stage = _stage,
        UnitsAreForecast = Book.UnitCount < Book.UnitLimit && !Book.IsComplete,
    };

    private void NoteRetry()
    {
        if (_awaitsRetry && Book.Tally.HasShortfall && !Book.IsComplete)
        {
            _stage = (_stage ?? Stage.Whole) with { UnitsBefore = Book.UnitsDone, IsRetry = true };
        }

        _awaitsRetry = false;
    }
}
