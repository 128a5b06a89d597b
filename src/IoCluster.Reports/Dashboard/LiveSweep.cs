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
            bool isPostedNow =
                running && posted is { State: SweepStatus.Running } && source.IsRunBy(posted.Coordinator);
            Followed followed = Follow(running);

            long start = Stopwatch.GetTimestamp();
            bool Pause() => Stopwatch.GetElapsedTime(start) >= slice;
            bool reading = !followed.Course.CatchUp(Pause);
            SweepStatus counted = followed.Course.Status(posted);
            if (!isPostedNow || posted is null)
            {
                SweepStatus shown = running ? counted with { Workers = [] } : counted.AtRest();
                return look(new Moment(followed.Follower, shown, reading, SecondsSilent: null, Pause));
            }

            // The coordinator's word counts, since only it knows of a retry and of runs under way. When it has just
            // started it has no counts yet, and those of the journal stand in.
            SweepStatus status = posted.Units > 0 ? posted : counted with { Coordinator = posted.Coordinator };
            double silent = SecondsSincePosting();
            if (silent >= MostSecondsSilent)
            {
                status = status with { Rate = null, SecondsLeft = null };
            }

            return look(new Moment(followed.Follower, status, reading, silent, Pause));
        }
    }

    /// <summary>
    /// Follows what is asked for now. Every coordinator writes the sweep file first, and so changes the stamp.
    /// </summary>
    private Followed Follow(bool running)
    {
        // A journal that changes with no coordinator has been copied over, or taken away.
        SweepFolder folder = source.Folder;
        DateTime? journalWritten = running ? null : File.GetLastWriteTimeUtc(folder.JournalFile);
        var stamp = new Stamp(File.GetLastWriteTimeUtc(folder.RequestFile), journalWritten);
        if (_followed is null)
        {
            _followed = new Followed(source.ReadFirstRound(), source.Journal);
        }
        else if (stamp != _stamp)
        {
            bool isSameRequest = stamp.Request == _stamp?.Request;
            Sweep sweep = isSameRequest ? _followed.Sweep : source.ReadFirstRound();
            if (!_followed.CanGoOnWith(sweep))
            {
                _followed = new Followed(sweep, source.Journal);
            }
        }

        _stamp = stamp;
        return _followed;
    }

    /// <summary>The age of the status file, by our own clock where possible: a file server's may be off.</summary>
    private double SecondsSincePosting()
    {
        DateTime written = File.GetLastWriteTimeUtc(source.Folder.StatusFile);
        double age = Math.Max(0, (DateTime.UtcNow - written).TotalSeconds);
        if (_posting is { } last)
        {
            // A file that has changed since the last look is no older than that look.
            double sinceLook = Stopwatch.GetElapsedTime(last.Looked).TotalSeconds;
            age = written == last.Written ? last.Age + sinceLook : Math.Min(age, sinceLook);
        }

        _posting = (written, Stopwatch.GetTimestamp(), age);
        return Math.Round(age, 1);
    }

    /// <summary>When the sweep file was written, and when the journal was if no coordinator holds it.</summary>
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

        /// <summary>
        /// Whether what has been read still holds for this sweep. It never does for a refinement, since a retry can
        /// mend an early round and so change all later ones.
        /// </summary>
        public bool CanGoOnWith(Sweep sweep) =>
            sweep.FileText == Sweep.FileText && sweep.Refinement is null && Follower.IsSameJournal();
    }
}
