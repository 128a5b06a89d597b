namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The present rate of a sweep. It is measured for one thread and scaled to the threads that are there now, so time
/// without workers does not count, and a worker that comes or goes shows at once.
/// </summary>
internal sealed class Pace
{
    /// <summary>The rate is that of this many seconds.</summary>
    private const int RecentSeconds = 30;

    /// <summary>If units are slow, the rate is that of so many changes of the count instead.</summary>
    private const int FewestChanges = 20;

    private readonly Queue<Reading> _changes = [];
    private Reading _latest;
    private double _unitsReached;
    private double _threads;

    /// <summary>Takes the count with which a round begins, so that what it inherits is not taken for speed.</summary>
    public void BeginRound(SweepStatus status) => _unitsReached = status.UnitsReached;

    /// <summary>Takes the status at a time, in seconds. Gives units a second, or null if that is not known.</summary>
    public double? Measure(SweepStatus status, double seconds)
    {
        double gain = status.UnitsReached - _unitsReached;
        double threadSeconds = _threads * (seconds - _latest.Seconds);
        _latest = new Reading(seconds, _latest.ThreadSeconds + threadSeconds, _latest.Units + gain);
        _unitsReached = status.UnitsReached;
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

        double rate = _threads * (_latest.Units - first.Units) / (_latest.ThreadSeconds - first.ThreadSeconds);
        return double.IsFinite(rate) && rate > 0 ? rate : null;
    }

    /// <summary>A unit takes one thread, so the last few units leave the other threads idle.</summary>
    private static double BusyThreads(SweepStatus status)
    {
        long threads = status.Workers
            .Where(worker => worker is { Connected: true, SetAside: null })
            .Sum(worker => (long)worker.Threads);
        long unitsLeft = Math.Max(1, status.Units - status.UnitsDone);
        return Math.Min(threads, unitsLeft);
    }

    /// <summary>The clock, the time that all threads have worked, and the units that they have done.</summary>
    private readonly record struct Reading(double Seconds, double ThreadSeconds, double Units);
}
