using System.Diagnostics;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster;

/// <summary>Adds the rate and the time left to a running sweep's status, shows it, and keeps <c>status.json</c> fresh.</summary>
internal sealed class StatusBoard
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.2);

    private static readonly TimeSpan FileInterval = TimeSpan.FromSeconds(1);

    private readonly SweepFolder _folder;
    private readonly Action<SweepStatus> _show;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>The moments at which the count of parts changed, within the stretch that the rate is taken over.</summary>
    private readonly Queue<(double Seconds, long Parts)> _history = [];

    private SweepStatus _latest = new(SweepStatus.Running, 0, 0, new Dictionary<string, long>(), 0, 0, []);
    private TimeSpan _written;

    public StatusBoard(SweepFolder folder, Action<SweepStatus> show)
    {
        (_folder, _show) = (folder, show);
        Write(_latest = _latest with { Coordinator = Holder });
    }

    public static string Holder => $"process {Environment.ProcessId} on {Environment.MachineName}";

    public void Start(SweepStatus status)
    {
        _history.Clear();
        Write(_latest = status with { Coordinator = Holder });
    }

    public void Update(SweepStatus status)
    {
        // The rate is that of the last half minute, or of the last twenty changes if parts are slower than that.
        double now = _clock.Elapsed.TotalSeconds;
        if (status.PartsDone != _latest.PartsDone)
        {
            _history.Enqueue((now, status.PartsDone));
        }

        while (_history.Count > 20 && _history.Peek().Seconds < now - 30)
        {
            _history.Dequeue();
        }

        double? rate = _history.TryPeek(out var first) && status.PartsDone > first.Parts
            ? (status.PartsDone - first.Parts) / (now - first.Seconds)
            : null;
        _show(
            _latest = status with { Coordinator = Holder, Rate = rate, SecondsLeft = (status.Parts - status.PartsDone) / rate });
        if (_clock.Elapsed - _written >= FileInterval)
        {
            Write(_latest);
        }
    }

    public SweepStatus Finish(SweepStatus status)
    {
        Update(status with { Waiting = null });
        Write(_latest);
        return _latest.AtRest();
    }

    public void Close() => Write(_latest.AtRest());

    private void Write(SweepStatus status)
    {
        _written = _clock.Elapsed;
        try
        {
            AtomicFile.WriteText(_folder.StatusFile, status.ToJson() + "\n", durable: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The file is a convenience. A disk that is really full shows when the journal is written.
        }
    }
}
