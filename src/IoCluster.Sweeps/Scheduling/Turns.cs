namespace IoCluster.Sweeps.Scheduling;

/// <summary>A sweep's place in the order in which workers give out their threads.</summary>
internal readonly record struct Standing(SweepId Sweep, int Priority);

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
