namespace IoCluster.Sweeps.Solvers;

/// <summary>A change to a solver, after which some of its stored results are known to be wrong.</summary>
/// <param name="Revision">The revision that brought it.</param>
/// <param name="Why">What was wrong, for the line that says why points are computed again.</param>
/// <param name="Affects">For a sweep's settings, the test of whether a point's earlier result may be wrong.</param>
internal sealed record Correction(int Revision, string Why, Func<SolverSetup, Predicate<double[]>> Affects)
{
    /// <summary>
    /// For a correction that changes no number: gives today's status and message from the stored ones. Tables show the
    /// stored row with these until it is computed again. A point gets only the first correction that affects it, so
    /// list such a correction last.
    /// </summary>
    public Func<Status, string, (Status Status, string Message)>? Relabel { get; init; }

    /// <summary>Why results of an earlier revision are not used. It follows the words "stored results".</summary>
    public string Reason(SolverKind kind, int earlier) =>
        $"from revision {earlier} of {kind.Name}, which revision {Revision} corrects ({Why})";
}
