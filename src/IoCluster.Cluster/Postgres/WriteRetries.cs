using System.Diagnostics;
using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>Paces the tries of a coordinator whose database answers but takes no writes, as with a full disk.</summary>
internal sealed class WriteRetries(PostgresUrl url, Action<string> say)
{
    /// <summary>Each pause is a second longer than the last, so this many take about a minute.</summary>
    private const int MostRetries = 12;

    /// <summary>A write that fails this long after the last retry is a new fault.</summary>
    private static readonly TimeSpan Healthy = TimeSpan.FromMinutes(1);

    private int _failedRetries;
    private long _lastRetry;

    /// <summary>Returns when the next try is due, with the lock still held.</summary>
    /// <exception cref="JournalException">The lock is lost, or the tries are used up.</exception>
    public async Task WaitForNextAsync(Exception cause, PostgresLock held, CancellationToken cancellation)
    {
        // A commit that only takes long, as behind another program's lock, is tried for as long as the server answers.
        bool isNewFault = Stopwatch.GetElapsedTime(_lastRetry) >= Healthy || Outage.IsTimeOut(cause);
        _failedRetries = isNewFault ? 0 : _failedRetries + 1;
        await held.ConfirmAsync(cancellation);
        if (_failedRetries >= MostRetries)
        {
            throw Outage.Unusable(url, cause);
        }

        // One failure is usual after the server has restarted, so the user hears only of the second.
        if (_failedRetries == 1)
        {
            say($"the database {url} refuses to store results ({Outage.Cause(cause)}); trying again for a minute");
        }

        await Task.Delay(_failedRetries * Outage.Pause, cancellation);
        NpgsqlConnection.ClearAllPools();
        _lastRetry = Stopwatch.GetTimestamp();
    }
}
