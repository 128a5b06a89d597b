using System.Collections.Concurrent;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// Lets a worker hold the suspect tasks of one sweep at a time. Otherwise a point that kills its workers would take a
/// sound point of another sweep with it each time, until both were failed. The sweeps' ledgers call it from any thread.
/// </summary>
internal sealed class Quarantine
{
    private readonly ConcurrentDictionary<WorkerId, SweepId> _holders = [];

    public bool TryClaim(WorkerId worker, SweepId sweep) => _holders.GetOrAdd(worker, sweep) == sweep;

    public void Release(WorkerId worker, SweepId sweep) => _holders.TryRemove(KeyValuePair.Create(worker, sweep));

    public void ReleaseAll(SweepId sweep)
    {
        foreach (WorkerId worker in _holders.Keys)
        {
            Release(worker, sweep);
        }
    }
}
