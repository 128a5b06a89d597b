namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The present rate of a sweep. It is measured for one thread and scaled to the threads that are there now, so time
/// without workers does not count, and a worker that comes or goes shows at once.
/// </summary>
internal sealed class Pace
{
    /// <summary>The rate is that of this many seconds, or of so many changes if parts are slower than that.</summary>
    private const int RecentSeconds = 30, FewestChanges = 20;

    private readonly Queue<Reading> _changes = [];
    private Reading _latest;
    private double _partsReached;
    private double _threads;

    /// <summary>Takes the count with which a round begins. What it inherits is no work of this run.</summary>
    public void BeginRound(SweepStatus status) => _partsReached = status.PartsReached;

    /// <summary>Takes the status at a time, in seconds. Gives parts a second, or null if that is not known.</summary>
    public double? Measure(SweepStatus status, double seconds)
    {
        double gain = status.PartsReached - _partsReached;
        double threadSeconds = _threads * (seconds - _latest.Seconds);
        _latest = new Reading(seconds, _latest.ThreadSeconds + threadSeconds, _latest.Parts + gain);
        _partsReached = status.PartsReached;
        _threads = BusyThreads(status);

        // Whoever ends a wait may be much faster or slower than those who were there before it.
        if (status.Waiting is not null)
        {
            _changes.Clear();
            return null;
        }

        if (gain != 0)
        {
            _changes.Enqueue(_latest);
        }

        while (_changes.Count > FewestChanges && _changes.Peek().Seconds < seconds - RecentSeconds)
        {
            _changes.Dequeue();
        }

        if (!_changes.TryPeek(out Reading first))
        {
            return null;
        }

        double rate = _threads * (_latest.Parts - first.Parts) / (_latest.ThreadSeconds - first.ThreadSeconds);
        return double.IsFinite(rate) && rate > 0 ? rate : null;
    }

    /// <summary>A part takes one thread, so the last few parts leave the other threads idle.</summary>
    private static double BusyThreads(SweepStatus status)
    {
        IEnumerable<WorkerStatus> working = status.Workers.Where(worker => worker is { Connected: true, SetAside: null });
        long partsLeft = Math.Max(1, status.Parts - status.PartsDone);
        return Math.Min(working.Sum(worker => (long)worker.Threads), partsLeft);
    }

    /// <summary>The clock, the time that all threads have worked, and the parts that they have done.</summary>
    private readonly record struct Reading(double Seconds, double ThreadSeconds, double Parts);
}
