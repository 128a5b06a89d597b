using System.Diagnostics;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster;

/// <summary>
/// Adds the rate and the time left to a running sweep's status, shows it, and keeps <c>status.json</c> fresh.
/// </summary>
internal sealed class StatusBoard : IDisposable
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.2);

    private static readonly TimeSpan FileInterval = TimeSpan.FromSeconds(1);

    private readonly SweepFolder _folder;
    private readonly FolderClaim _claim;
    private readonly Action<SweepStatus> _show;
    private readonly IReadOnlyList<string> _workerOptions;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _writing = new();

    /// <summary>
    /// The file is also a sign of life, so it is replaced even while the journal is read or a table written.
    /// </summary>
    private readonly Timer _refresh;

    private readonly Pace _pace = new();

    private SweepStatus _latest = new(SweepStatus.Running, 0, 0, new Dictionary<string, long>(), 0, 0, []);
    private bool _closed;

    public StatusBoard(
        SweepFolder folder, FolderClaim claim, Action<SweepStatus> show, IReadOnlyList<string> workerOptions)
    {
        _folder = folder;
        _claim = claim;
        _show = show;
        _workerOptions = workerOptions;
        AtomicFile.RemoveLeftovers(folder.StatusFile);
        _latest = Signed(_latest);
        Write(_latest);
        _refresh = new Timer(_ => Refresh(), null, FileInterval, FileInterval);
    }

    public static string Holder => $"process {Environment.ProcessId} on {Environment.MachineName}";

    public static bool IsOnThisMachine(string holder) =>
        holder.EndsWith($" on {Environment.MachineName}", StringComparison.Ordinal);

    public void Start(SweepStatus status)
    {
        _pace.BeginRound(status);
        _latest = Signed(status);
        Write(_latest);
    }

    public void Update(SweepStatus status)
    {
        double? rate = _pace.Measure(status, _clock.Elapsed.TotalSeconds);
        double unitsLeft = status.Units - status.UnitsReached;
        _latest = Signed(status) with { Rate = rate, SecondsLeft = unitsLeft / rate };
        _show(_latest);
    }

    public SweepStatus Finish(SweepStatus status)
    {
        Update(status with { Waiting = null });
        Write(_latest);
        _show(_latest.AtRest());
        return _latest.AtRest();
    }

    /// <summary>Leaves the final status in the file.</summary>
    public void Dispose()
    {
        _refresh.Dispose();
        lock (_writing)
        {
            Write(_latest.AtRest());
            _closed = true;
        }
    }

    private SweepStatus Signed(SweepStatus status) =>
        status with { Coordinator = Holder, WorkerOptions = _workerOptions };

    /// <summary>It skips its turn while a write is under way, or threads would pile up behind a stalled disk.</summary>
    private void Refresh()
    {
        if (_writing.TryEnter())
        {
            try
            {
                Write(_latest);
            }
            finally
            {
                _writing.Exit();
            }
        }
    }

    private void Write(SweepStatus status)
    {
        try
        {
            lock (_writing)
            {
                // A folder that is no longer ours may have the status of another sweep.
                if (!_closed && _claim.IsHeld)
                {
                    AtomicFile.WriteOwn(_folder.StatusFile, status.ToJson() + "\n", durable: false);
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A disk that is really full shows when the journal is written.
        }
    }
}
