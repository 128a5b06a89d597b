using MessagePack;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>A sweep's place in the order in which workers give out their threads.</summary>
[MessagePackObject]
internal readonly record struct Standing([property: Key(0)] SweepId Sweep, [property: Key(1)] int Priority);

/// <summary>What one sweep has to share a worker with.</summary>
/// <param name="Equal">The worker's tasks of other sweeps that have the same priority.</param>
/// <param name="Higher">Those that have a higher one. Tasks of a lower priority are in nobody's way.</param>
internal readonly record struct Rivals(int Equal, int Higher);

/// <summary>
/// Says whose turn it is. A higher priority always goes first. Among equals, that sweep goes first which has had the
/// least of all workers together, so that they share the threads' time and not the number of tasks.
/// </summary>
internal static class Turns
{
    /// <summary>
    /// Two seconds' worth. A sweep that had little to do for a day must not keep the others out for the next.
    /// </summary>
    private const int MostHeartbeatsOfCredit = 4;

    public static Standing[] Order(IEnumerable<Seat> seats) =>
    [
        .. seats
            .OrderByDescending(seat => seat.Priority)
            .ThenByDescending(seat => seat.Credit)
            .Select(seat => new Standing(seat.Sweep, seat.Priority)),
    ];

    public static Rivals RivalsOf(Seat seat, IReadOnlyList<Standing> order, IReadOnlyList<TaskPulse> held)
    {
        int TasksOf(Func<Standing, bool> isRival) => order
            .Where(other => other.Sweep != seat.Sweep && isRival(other))
            .Sum(other => held.Count(task => task.Sweep == other.Sweep));
        return new Rivals(
            Equal: TasksOf(other => other.Priority == seat.Priority),
            Higher: TasksOf(other => other.Priority > seat.Priority));
    }

    /// <summary>Charges each sweep for the threads that one heartbeat shows it to use.</summary>
    /// <param name="seats">The sweeps that are running.</param>
    /// <param name="held">The tasks of that heartbeat.</param>
    /// <param name="allThreads">The threads of all workers.</param>
    public static void Charge(IEnumerable<Seat> seats, IReadOnlyList<TaskPulse> held, long allThreads)
    {
        long mostCredit = MostHeartbeatsOfCredit * allThreads;
        foreach (IGrouping<int, Seat> equals in seats.GroupBy(seat => seat.Priority))
        {
            foreach (Seat seat in equals)
            {
                int threads = held.Count(task => task.Sweep == seat.Sweep && task.IsComputing);
                seat.Credit = Math.Min(seat.Credit, mostCredit) - threads;
            }

            long least = equals.Min(seat => seat.Credit);
            foreach (Seat seat in equals)
            {
                seat.Credit -= least;
            }
        }
    }
}
