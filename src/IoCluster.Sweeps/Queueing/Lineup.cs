namespace IoCluster.Sweeps.Queueing;

/// <summary>An entry that has work left, as the <see cref="Lineup"/> sees it.</summary>
/// <param name="Entry">The entry.</param>
/// <param name="IsOpen">Whether its journal is open, and the workers know of it.</param>
/// <param name="Since">When it was opened, or last closed, by the queue's clock. Zero if it never was.</param>
/// <param name="HasAdvanced">Whether it has finished anything since it was opened.</param>
internal sealed record Contender(QueueEntry Entry, bool IsOpen, TimeSpan Since, bool HasAdvanced)
{
    /// <summary>How often it was opened. Of sweeps that closed together, the same must not always go first.</summary>
    public int Turns { get; init; }

    /// <summary>Whether no worker could take its tasks, when it was last open.</summary>
    public bool IsStuck { get; init; }
}

/// <summary>
/// Chooses the sweeps that a queue keeps open. Each takes memory and a journal's connections, so there are only a few.
/// Where more have the same priority, they take turns.
/// </summary>
internal static class Lineup
{
    public const int MostOpen = 8;

    /// <summary>Long beside the seconds that it takes to save all tasks and to read a journal again.</summary>
    public static readonly TimeSpan Turn = TimeSpan.FromMinutes(5);

    public static QueueEntry[] Choose(IEnumerable<Contender> contenders, TimeSpan now)
    {
        // A row that takes longer than a turn cannot be saved on the way, and would never be finished.
        bool HasHadItsTurn(Contender sweep) => sweep.IsOpen && sweep.HasAdvanced && now - sweep.Since >= Turn;

        // One that no worker can take must not keep out even a lower priority. It tries again after a turn.
        bool StandsAside(Contender sweep) =>
            sweep.IsStuck && (sweep.IsOpen ? now - sweep.Since >= Turn : now - sweep.Since < Turn);
        return
        [
            .. contenders
                .OrderBy(StandsAside)
                .ThenByDescending(sweep => sweep.Entry.Priority)
                .ThenBy(HasHadItsTurn)
                .ThenByDescending(sweep => sweep.IsOpen)
                .ThenBy(sweep => sweep.IsOpen ? -sweep.Since : sweep.Since)
                .ThenBy(sweep => sweep.Turns)
                .ThenBy(sweep => sweep.Entry.Entered)
                .Take(MostOpen)
                .Select(sweep => sweep.Entry),
        ];
    }
}
