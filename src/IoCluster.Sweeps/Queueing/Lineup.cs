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

    /// <summary>A turn is much longer than the seconds that it takes to stop a sweep and to open another.</summary>
    public static readonly TimeSpan Turn = TimeSpan.FromMinutes(5);

    /// <summary>
    /// Among equal priorities, those that are open and in the middle of a turn come first, the newest first. Those
    /// that are closed follow, beginning with the one that has waited longest.
    /// </summary>
    public static QueueEntry[] Choose(IEnumerable<Contender> contenders, TimeSpan now)
    {
        IEnumerable<Contender> ranked = contenders
            .OrderBy(sweep => StandsAside(sweep, now))
            .ThenByDescending(sweep => sweep.Entry.Priority)
            .ThenBy(sweep => HasHadItsTurn(sweep, now))
            .ThenByDescending(sweep => sweep.IsOpen)
            .ThenBy(sweep => sweep.IsOpen ? -sweep.Since : sweep.Since)
            .ThenBy(sweep => sweep.Turns)
            .ThenBy(sweep => sweep.Entry.Entered);
        return [.. ranked.Take(MostOpen).Select(sweep => sweep.Entry)];
    }

    /// <summary>
    /// A turn lasts until something is finished. A row cannot be saved on the way, so one that takes longer than a
    /// turn would otherwise never be done.
    /// </summary>
    private static bool HasHadItsTurn(Contender sweep, TimeSpan now) =>
        sweep.IsOpen && sweep.HasAdvanced && now - sweep.Since >= Turn;

    /// <summary>
    /// A sweep that no worker can serve must not keep others out, even those of a lower priority. It therefore waits
    /// for workers for one turn, stands aside for the next, and so on.
    /// </summary>
    private static bool StandsAside(Contender sweep, TimeSpan now)
    {
        if (!sweep.IsStuck)
        {
            return false;
        }

        bool isTurnOver = now - sweep.Since >= Turn;
        return sweep.IsOpen ? isTurnOver : !isTurnOver;
    }
}
