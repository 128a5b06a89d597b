namespace IoCluster.Sweeps.Solvers;

/// <summary>One sample, or one long integration, as far as it has got.</summary>
/// <param name="Index">Which of its point's runs it is.</param>
/// <param name="Progress">How far it has got, in the solver's own count, from 1.</param>
/// <param name="Status">A run in good health is ok. One that is failed or unfinished gives way to a later one.</param>
/// <param name="Values">What it has measured. Only its solver reads them.</param>
/// <param name="Message">Why it is not ok.</param>
internal sealed record Run(int Index, long Progress, Status Status, double[] Values, string Message = "")
{
    /// <summary>The progress of a run that has come to its end, and so meets every goal.</summary>
    public const long Whole = long.MaxValue;

    /// <summary>What the solver needs besides the values to go on from here. Only the newest state of a run is kept.</summary>
    public byte[] State { get; init; } = [];

    /// <summary>True if it had a state, which was taken off. It cannot be carried on as it is.</summary>
    public bool LacksState { get; init; }

    public Run WithoutState() => State.Length == 0 ? this : this with { State = [], LacksState = true };
}

/// <summary>Asks for a run to be brought to a progress of at least <c>Goal</c>, from <c>From</c> if there is one.</summary>
internal sealed record RunRequest(double[] Point, int Index, long Goal, Run? From = null)
{
    /// <summary>The start that it begins from, if its solver has starts. A run that has begun is given none.</summary>
    public Run? Start { get; init; }

    /// <summary>The record that this run could not be brought to its goal.</summary>
    public Run Fail(string message) => new(Index, Goal, Status.Failed, [], message);
}

/// <summary>What a point still needs: its first so many runs are to reach this progress.</summary>
internal readonly record struct Goal(int Runs, long Progress)
{
    /// <summary>Under <c>--error</c>: the error that these runs are to bring down.</summary>
    public double LastError { get; init; }

    /// <summary>Under <c>--error</c>: a guess at the runs that the point will end with.</summary>
    public int ForeseenRuns { get; init; }
}

/// <summary>A solver's line to the thread that computes a run.</summary>
internal interface IRunHost
{
    /// <summary>
    /// True when the solver should return the run as far as it has got, with more progress than it started from. It is
    /// then saved, and the solver is called again with it.
    /// </summary>
    bool ShouldSave { get; }

    /// <summary>
    /// Call it at least once a second during long work. It keeps the lease, and throws an OperationCanceledException when
    /// the run is no longer wanted.
    /// </summary>
    void Pulse();

    /// <summary>Tells those who watch how much of a long run is done, from 0 to 1. Nothing depends on it.</summary>
    void Show(double share)
    {
    }
}
