using IoCluster.Physics;

namespace IoCluster.Sweeps.Solvers;

/// <summary>The unit that is computed and stored: a point's whole row for an integrator, one sample for a simulation.</summary>
/// <param name="Point">The coordinates, in the order of the solver's axes.</param>
/// <param name="Index">Which of the point's parts this is.</param>
/// <param name="Progress">How far it has run, in the solver's own count, from 1. A part that is made in one go has 1.</param>
/// <param name="Status">A part that is failed or unfinished gives way to a later one. A sample in good health is ok.</param>
/// <param name="Values">The numbers, which only the solver reads. The coordinator keeps them while the point is open.</param>
/// <param name="Message">Why it is not ok.</param>
internal sealed record Part(double[] Point, int Index, long Progress, Status Status, double[] Values, string Message = "")
{
    /// <summary>What the solver needs to go on from here. It stays in the journal until a worker needs it.</summary>
    public byte[] State { get; init; } = [];
}

/// <summary>
/// Asks for a part to be run until its progress is at least <c>Goal</c>, going on from <c>From</c> if there is one.
/// </summary>
internal sealed record PartRequest(double[] Point, int Index, long Goal, Part? From = null)
{
    /// <summary>The record that this part could not be brought to its goal.</summary>
    public Part Fail(string message) => new(Point, Index, Goal, Status.Failed, [], message[..Math.Min(message.Length, 500)]);
}

/// <summary>A solver's line to the thread that runs it.</summary>
internal interface IPartRun
{
    /// <summary>
    /// Call at least once a second during long work. It keeps the lease, and throws an OperationCanceledException when the
    /// part is no longer wanted.
    /// </summary>
    void Pulse();

    /// <summary>
    /// True when a solver that can go on from a saved state should return the part as far as it has got, with more progress
    /// than it started from. It is then stored, and the solver is called again with it.
    /// </summary>
    bool ShouldSave { get; }
}
