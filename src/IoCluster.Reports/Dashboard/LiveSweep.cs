using System.Diagnostics;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Dashboard;

/// <summary>A sweep at one moment.</summary>
/// <param name="Follower">What its journal holds.</param>
/// <param name="Status">Its counts, and what its coordinator says.</param>
/// <param name="IsReading">True if some of the journal has not been read yet, so that the counts are too low.</param>
/// <param name="SecondsSilent">The age of the coordinator's last word, if it is running.</param>
/// <param name="Pause">True when it is time to answer with what there is.</param>
internal sealed record Moment(
    JournalFollower Follower, SweepStatus Status, bool IsReading, double? SecondsSilent, Func<bool> Pause)
{
    /// <summary>Reads a view's rows until it is time to answer. Returns true if it has all that there are.</summary>
    public bool Fill(View view) => Follower.Fill(view, Pause) && !IsReading;
}

/// <summary>
/// Whatever sweep a folder holds, through restarts and changes of the request. Nothing is read unless someone asks, and
/// no answer waits for more than a slice of a long journal.
/// </summary>
internal sealed class LiveSweep(SweepSource source, TimeSpan slice)
{
    /// <summary>
    /// A coordinator posts its status once a second. After this long its rate and time left are no longer believed.
    /// </summary>
    private const double MostSecondsSilent = 10;

    private readonly Lock _lock = new();
    private Followed? _followed;
    private Stamp? _stamp;
    private (DateTime Written, long Looked, double Age)? _posting;

    /// <summary>Reads the journal to its end, a slice at a time.</summary>
    public void ReadAhead(CancellationToken cancellation)
    {
        while (Look(now => now.IsReading) && !cancellation.IsCancellationRequested)
        {
            // The pause lets a request that is waiting have its turn.
            Thread.Sleep(1);
        }
    }

    /// <summary>Brings the sweep up to date, and lets one caller at a time look at it.</summary>
    public T Look<T>(Func<Moment, T> look)
    {
        lock (_lock)
        {
            // The lock is read before the journal, so a sweep that has just finished never seems to have stopped short.
            bool running = source.IsRunning();
            SweepStatus? posted = SweepStatus.Read(source.Folder.StatusFile);
            bool current = running && posted is { State: SweepStatus.Running } && source.IsRunBy(posted.Coordinator);
            Followed followed = Follow(running);

            long start = Stopwatch.GetTimestamp();
            bool Pause() => Stopwatch.GetElapsedTime(start) >= slice;
            bool reading = !followed.Course.CatchUp(Pause);
            JournalFollower follower = followed.Follower;

            SweepStatus status = followed.Course.Status(posted);
            if (!current || posted is null)
            {
                SweepStatus shown = running ? status with { Workers = [] } : status.AtRest();
                return look(new Moment(follower, shown, reading, null, Pause));
            }

            // Only the coordinator knows of a retry and of runs under way. At its start it has no counts yet.
            status = posted.Parts > 0 ? posted : status with { Coordinator = posted.Coordinator };
            double silent = SecondsSincePosting();
            if (silent >= MostSecondsSilent)
            {
                status = status with { Rate = null, SecondsLeft = null };
            }

            return look(new Moment(follower, status, reading, silent, Pause));
        }
    }

    /// <summary>
    /// Follows what is asked for now. Every start of a sweep writes its sweep file, and so changes the stamp.
    /// </summary>
    private Followed Follow(bool running)
    {
        // A journal that changes with no coordinator has been copied over, or taken away.
        SweepFolder folder = source.Folder;
        DateTime? journalWritten = running ? null : File.GetLastWriteTimeUtc(folder.JournalFile);
        var stamp = new Stamp(File.GetLastWriteTimeUtc(folder.RequestFile), journalWritten);
        if (_followed is null || stamp != _stamp)
        {
            Sweep sweep = _followed is not null && stamp.Request == _stamp?.Request
                ? _followed.Sweep
                : source.ReadFirstRound();

            // A retry can mend an early round of a refinement, and so change all later ones.
            bool isKnown = _followed is not null && sweep.FileText == _followed.Sweep.FileText
                && sweep.Refinement is null;
            if (_followed is null || !isKnown || !_followed.Follower.IsSameJournal())
            {
                _followed = new Followed(sweep, source.Journal);
            }

            _stamp = stamp;
        }

        return _followed;
    }

    /// <summary>
    /// The clock of a file server may be off, so a file that has changed since the last look is no older than that.
    /// </summary>
    private double SecondsSincePosting()
    {
        DateTime written = File.GetLastWriteTimeUtc(source.Folder.StatusFile);
        double sinceLook = _posting is { } last
            ? Stopwatch.GetElapsedTime(last.Looked).TotalSeconds
            : double.PositiveInfinity;
        double age = _posting is { } known && known.Written == written
            ? known.Age + sinceLook
            : Math.Clamp((DateTime.UtcNow - written).TotalSeconds, 0, sinceLook);
        _posting = (written, Stopwatch.GetTimestamp(), age);
        return Math.Round(age, 1);
    }

    private sealed record Stamp(DateTime Request, DateTime? JournalAtRest);

    /// <summary>One request, and the follower of the round that it has come to.</summary>
    private sealed class Followed
    {
        public Followed(Sweep sweep, IJournalReader journal)
        {
            Sweep = sweep;
            Course = new Course(sweep, journal);
            Follower = new JournalFollower(Course.Replay);
            Course.RoundBegun += replay => Follower = new JournalFollower(replay);
        }

        public Sweep Sweep { get; }

        public Course Course { get; }

        public JournalFollower Follower { get; private set; }
    }
}
