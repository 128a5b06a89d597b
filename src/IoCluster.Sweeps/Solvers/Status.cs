namespace IoCluster.Sweeps.Solvers;

/// <summary>How far a result can be trusted. The numbers are stored in journals and never change.</summary>
internal enum Status : byte
{
    /// <summary>The result is within the tolerance.</summary>
    Ok = 0,

    /// <summary>The time is infinite.</summary>
    Frozen = 1,

    /// <summary>There is a value with an honest error, but the tolerance was out of reach.</summary>
    Inexact = 2,

    /// <summary>The method's self-check failed, and there is no value.</summary>
    Unstable = 3,

    /// <summary>The time limit or the work limit came first.</summary>
    Unfinished = 4,

    /// <summary>Anything else went wrong. The message says what.</summary>
    Failed = 5,

    /// <summary>As <see cref="Ok"/>, but of a planted system and not of the model's equilibrium.</summary>
    Planted = 6,
}

/// <summary>The word for each status, and the rules that depend on it.</summary>
internal static class Statuses
{
    private static readonly string[] Names = Array.ConvertAll(Enum.GetNames<Status>(), name => name.ToLowerInvariant());

    public static IReadOnlyList<Status> All { get; } = Enum.GetValues<Status>();

    public static string Name(this Status status) => Names[(int)status];

    /// <summary>True for a value that is within the tolerance.</summary>
    public static bool IsGood(this Status status) => status is Status.Ok or Status.Planted;

    /// <summary>True if a row with this status claims a value, whether within the tolerance or not.</summary>
    public static bool HasValue(this Status status) => status.IsGood() || status == Status.Inexact;

    /// <summary>True if a user should read the message before using the row.</summary>
    public static bool IsDoubtful(this Status status) => !status.IsGood() && status != Status.Frozen;

    /// <summary>True for what <c>--retry</c> computes again.</summary>
    public static bool FellShort(this Status status) => status is Status.Failed or Status.Unfinished;

    /// <summary>
    /// Whether a later row of a point replaces an earlier one, in the counts as in every table. It does only if the
    /// earlier one fell short. An unfinished row says more than a failure, so a failure does not replace it.
    /// </summary>
    public static bool GivesWayTo(this Status earlier, Status later) =>
        earlier == Status.Failed || (earlier == Status.Unfinished && later != Status.Failed);
}
