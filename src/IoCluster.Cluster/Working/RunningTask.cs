using System.Diagnostics;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cluster.Working;

/// <summary>
/// A task in a worker's hands. One compute thread runs it, while others read its pulse or tell it to pause or stop.
/// Its clock stands still while it pauses.
/// </summary>
/// <param name="assignment">The task.</param>
/// <param name="timing">When it saves and when it ends.</param>
/// <param name="save">Sends a block with a state that the task goes on from.</param>
/// <param name="pause">Gives up the task's thread, and returns when it has one again.</param>
internal sealed class RunningTask(
    Assignment assignment, ComputeTiming timing, Action<RunningTask, Block> save, Action<RunningTask> pause) : ITaskHost
{
    /// <summary>A stopped run has this long to save its state before it is broken off.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.4);

    /// <summary>A task that was lost with a worker saves this soon, to show that it makes progress.</summary>
    private static readonly TimeSpan EarlySave = TimeSpan.FromSeconds(1);

    private long _pulses;
    private long _pulsesAtHeartbeat;
    private double _share;
    private long _started;
    private long _stopped;
    private long _saved;
    private TimeSpan _saveAfter = assignment.AfterLoss ? Shorter(EarlySave, timing.SaveEvery) : timing.SaveEvery;
    private volatile bool _hasTurn;
    private volatile bool _isComputing;
    private volatile bool _endsAtNextSave;

    public Assignment Assignment => assignment;

    /// <summary>The points that its numbers refer to. It cannot start until the worker has them.</summary>
    public TypedPoints? Points { get; set; }

    public bool HasBegun { get; set; }

    /// <summary>False before it begins, and while it pauses.</summary>
    public bool IsComputing { get => _isComputing; set => _isComputing = value; }

    /// <summary>Once this is false, it pauses at its next pulse.</summary>
    public bool HasTurn { get => _hasTurn; set => _hasTurn = value; }

    /// <summary>True while a task of another sweep waits for its memory.</summary>
    public bool EndsAtNextSave { get => _endsAtNextSave; set => _endsAtNextSave = value; }

    public long Pulses => Volatile.Read(ref _pulses);

    /// <summary>How much of the present run is done.</summary>
    public double Share => Volatile.Read(ref _share);

    /// <summary>The place in the task of the row or run that is being computed.</summary>
    public int Place { get; private set; }

    public double Seconds => _started == 0 ? 0 : Stopwatch.GetElapsedTime(_started).TotalSeconds;

    /// <summary>True if it has given a pulse since the last heartbeat.</summary>
    public bool HasPulsed => Pulses != _pulsesAtHeartbeat;

    /// <summary>How many heartbeats in a row have found it computing with no new pulse.</summary>
    public int SilentHeartbeats { get; private set; }

    public bool IsStopped => Volatile.Read(ref _stopped) != 0;

    public bool ShouldEnd => IsStopped || Stopwatch.GetElapsedTime(_started) > timing.LongestTask;

    public bool ShouldSave => IsStopped || Stopwatch.GetElapsedTime(_saved) >= _saveAfter;

    public Block Compute(Bench bench)
    {
        _started = Stopwatch.GetTimestamp();
        _saved = _started;
        return assignment.Work.Compute(bench, this);
    }

    public void NoteHeartbeat()
    {
        bool isSilent = IsComputing && !HasPulsed;
        SilentHeartbeats = isSilent ? SilentHeartbeats + 1 : 0;
        _pulsesAtHeartbeat = Pulses;
    }

    /// <summary>Only the first call counts, so that the time of grace is not renewed.</summary>
    public void Stop() => Interlocked.CompareExchange(ref _stopped, Stopwatch.GetTimestamp(), 0);

    public void Begin(int place)
    {
        Place = place;
        Show(0);
        Pulse();
    }

    public void Pulse()
    {
        Volatile.Write(ref _pulses, _pulses + 1);
        if (!HasTurn)
        {
            Pause();
        }

        if (IsStopped && Stopwatch.GetElapsedTime(_stopped) > Grace)
        {
            throw new OperationCanceledException();
        }
    }

    public void Show(double share) => Volatile.Write(ref _share, share);

    public void Save(Block block)
    {
        if (EndsAtNextSave)
        {
            Stop();
        }

        save(this, block);
        _saved = Stopwatch.GetTimestamp();

        // After an early save, the interval grows back to the usual one.
        _saveAfter = Shorter(4 * _saveAfter, timing.SaveEvery);
    }

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private void Pause()
    {
        long before = Stopwatch.GetTimestamp();
        pause(this);
        long paused = Stopwatch.GetTimestamp() - before;
        _started += paused;
        _saved += paused;
    }
}
