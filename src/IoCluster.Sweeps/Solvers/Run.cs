namespace IoCluster.Sweeps.Solvers;

/// <summary>One sample, or one long integration, as far as it has got.</summary>
/// <param name="Index">Which of its point's runs it is.</param>
/// <param name="Progress">How far it has got, in the solver's own count, from 1.</param>
/// <param name="Status">Ok also while it is on its way. Unfinished means that a limit has stopped it.</param>
/// <param name="Values">What it has measured. Only its solver reads them.</param>
/// <param name="Message">Why it is not ok.</param>
internal sealed record Run(int Index, long Progress, Status Status, double[] Values, string Message = "")
{
    /// <summary>The progress of a run that has come to its end, and so meets every goal.</summary>
    public const long Whole = long.MaxValue;

    /// <summary>
    /// What the solver needs besides the values to go on from here. Only a run's newest state is kept.
    /// </summary>
    public byte[] State { get; init; } = [];

    /// <summary>True if it had a state, which was taken off. It cannot be carried on as it is.</summary>
    public bool LacksState { get; init; }

    public Run WithoutState() => State.Length == 0 ? this : this with { State = [], LacksState = true };
}

/// <summary>
/// Asks for a run to be carried on from <c>From</c>, or from its beginning, until its progress is at least <c>Goal</c>.
/// </summary>
internal sealed record RunRequest(double[] Point, int Index, long Goal, Run? From = null)
{
    /// <summary>The start that it begins from, if its solver has starts. A run that has begun needs none.</summary>
    public Run? Start { get; init; }

    public long ProgressSoFar => From?.Progress ?? 0;

    /// <summary>The failed run that says why this request could not be met.</summary>
    public Run Fail(string message) => new(Index, Goal, Status.Failed, [], message);
}

/// <summary>What a point needs: each of its first <c>Runs</c> runs is to reach this progress.</summary>
internal readonly record struct Goal(int Runs, long Progress)
{
    /// <summary>Under <c>--error</c>: the error of the round before, which these runs are to lower.</summary>
    public double LastError { get; init; }

    /// <summary>Under <c>--error</c>: a guess at the runs that the point will end with.</summary>
    public int ForeseenRuns { get; init; }
}
