using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster.Working;

/// <summary>
/// Chooses which of a worker's tasks have its threads: those of the sweep whose turn it is, and then of the next.
/// A task that loses its thread only pauses, so a turn costs nothing. It keeps its memory meanwhile.
/// </summary>
internal sealed class Rota(WorkerInfo worker)
{
    /// <summary>The sweeps in the order in which the hub last gave them.</summary>
    public IReadOnlyList<Standing> Order { get; set; } = [];

    /// <summary>The tasks that are to compute now. Any that are in the way of another are told to make room.</summary>
    /// <param name="held">All tasks, in the order in which each sweep wants its own to start.</param>
    public List<RunningTask> Choose(IReadOnlyList<RunningTask> held)
    {
        List<RunningTask> chosen = [];
        List<RunningTask> begun = [.. held.Where(task => task.HasBegun)];
        List<RunningTask> inTheWay = [];
        long freeMemory = worker.Memory - begun.Sum(task => task.Assignment.Memory);
        long promisedMemory = 0;
        IEnumerable<RunningTask> inTurn = held
            .Where(task => task.Points is not null)
            .OrderBy(PlaceOf)
            .ThenByDescending(task => task.HasBegun);
        foreach (RunningTask task in inTurn)
        {
            if (chosen.Count >= worker.Threads)
            {
                break;
            }

            long needed = task.HasBegun ? 0 : task.Assignment.Memory;
            if (needed == 0 || needed <= freeMemory - promisedMemory)
            {
                freeMemory -= needed;
                chosen.Add(task);
            }
            else if (promisedMemory == 0)
            {
                // Later tasks must not take the memory that is being freed for this one.
                promisedMemory = needed;
                inTheWay = MakeRoom(task, needed - freeMemory, begun);
            }
        }

        begun.ForEach(task => task.EndsAtNextSave = inTheWay.Contains(task));
        return chosen;
    }

    /// <summary>
    /// A task of a lower priority saves and ends at once. One of an equal priority does so when it next saves anyway,
    /// since the turn changes twice a second and neither would get anywhere. Returns the tasks of both kinds.
    /// </summary>
    private List<RunningTask> MakeRoom(RunningTask newcomer, long lacking, List<RunningTask> begun)
    {
        List<RunningTask> inTheWay = [];
        IEnumerable<RunningTask> behind = begun
            .Where(task => task.Assignment.Memory > 0 && PlaceOf(task) > PlaceOf(newcomer))
            .OrderByDescending(task => task.IsStopped)
            .ThenByDescending(PlaceOf);
        foreach (RunningTask task in behind)
        {
            if (lacking <= 0)
            {
                break;
            }

            inTheWay.Add(task);
            lacking -= task.Assignment.Memory;
            bool isNamed = PlaceOf(newcomer) >= 0;
            if (isNamed && Order[PlaceOf(task)].Priority < Order[PlaceOf(newcomer)].Priority)
            {
                task.Stop();
            }
        }

        return inTheWay;
    }

    /// <summary>A sweep that the hub has not named yet is new, and has the place -1.</summary>
    private int PlaceOf(RunningTask task)
    {
        int place = Order.Count - 1;
        while (place >= 0 && Order[place].Sweep != task.Assignment.Sweep)
        {
            place--;
        }

        return place;
    }
}
