using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// A failure may be the fault of the worker and not of the point. So the first failure of a unit is withheld from the
/// journal, and another worker tries it. If that one succeeds, the first is refuted.
/// </summary>
internal sealed class SecondTries
{
    /// <summary>The workers that have failures which were not stored.</summary>
    private readonly HashSet<WorkerState> _withholding = [];

    /// <summary>Those of a worker's failed units that have not failed before.</summary>
    /// <param name="worker">The worker.</param>
    /// <param name="failed">The units.</param>
    /// <param name="isLeased">False for a block that comes after its lease has ended, and may be sent again.</param>
    public Ranges FirstFailures(WorkerState worker, Ranges failed, bool isLeased)
    {
        foreach (WorkerState first in _withholding)
        {
            bool mayBeTheSameTry = first == worker && !isLeased;
            if (!mayBeTheSameTry)
            {
                failed = failed.Except(first.Withheld);
            }
        }

        return failed;
    }

    /// <summary>Notes units that failed on a worker and were not stored.</summary>
    public void Withhold(WorkerState worker, Ranges failed)
    {
        if (!failed.IsEmpty)
        {
            worker.Withheld = worker.Withheld.Union(failed);
            _withholding.Add(worker);
        }
    }

    /// <summary>The workers on which one of these units had failed.</summary>
    public List<WorkerState> RefutedBy(Ranges succeeded) =>
        [.. _withholding.Where(first => !first.Withheld.Intersect(succeeded).IsEmpty)];

    /// <summary>These units are in the journal, so they wait for no second try.</summary>
    public void NoteStored(Ranges stored)
    {
        foreach (WorkerState first in _withholding)
        {
            first.Withheld = first.Withheld.Except(stored);
        }

        _withholding.RemoveWhere(first => first.Withheld.IsEmpty);
    }
}
