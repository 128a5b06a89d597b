using IoCluster.Sweeps.Input;

namespace IoCluster.TestHost;

/// <summary>
/// Environment variables that make one process misbehave. A "point" is a value of γ. The real solvers heed only
/// <see cref="ThrowAt"/>, <see cref="WrongBy"/>, <see cref="StallAfter"/>, <see cref="StallInTable"/>,
/// <see cref="TellsOrigins"/> and <see cref="Revision"/>.
/// </summary>
internal static class Fault
{
    /// <summary>This point throws.</summary>
    public const string ThrowAt = "TEST_THROW_AT";

    /// <summary>This point claims to be ok, with NaN for τ_α.</summary>
    public const string NanAt = "TEST_NAN_AT";

    /// <summary>This point kills the process.</summary>
    public const string CrashAt = "TEST_CRASH_AT";

    /// <summary>This point never returns.</summary>
    public const string HangAt = "TEST_HANG_AT";

    /// <summary>Every point but the probe never returns.</summary>
    public const string HangAll = "TEST_HANG_ALL";

    /// <summary>Every point but the probe throws.</summary>
    public const string ThrowAll = "TEST_THROW_ALL";

    /// <summary>Every τ_α is multiplied by this.</summary>
    public const string WrongBy = "TEST_WRONG_BY";

    /// <summary>Every point takes this many times as long.</summary>
    public const string SlowerBy = "TEST_SLOWER_BY";

    /// <summary>After so many units of a real solver, each further one shows progress and never ends.</summary>
    public const string StallAfter = "TEST_STALL_AFTER";

    /// <summary>The seconds that a task may last until then. If it is not set, each task ends after one unit.</summary>
    public const string LongestTask = "TEST_LONGEST_TASK";

    /// <summary>A table that was asked for by T is never finished.</summary>
    public const string StallInTable = "TEST_STALL_IN_TABLE";

    /// <summary>What the process says when it stalls.</summary>
    public const string Stalled = "a unit has stalled";

    /// <summary>Each run of a real solver says where it goes on from.</summary>
    public const string TellsOrigins = "TEST_TELLS_ORIGINS";

    /// <summary>Begins that line. Then come γ, the index, the progress so far and the length of the state.</summary>
    public const string Origin = "a run goes on from";

    /// <summary>The revision of every solver.</summary>
    public const string Revision = "TEST_REVISION";

    /// <summary>Seconds between the saved states of a long unit.</summary>
    public const string SaveEvery = "TEST_SAVE_EVERY";

    /// <summary>After so many heartbeats with no progress, a unit counts as hanging.</summary>
    public const string HeartbeatsUntilStuck = "TEST_HEARTBEATS_UNTIL_STUCK";

    public static double? Number(string name) =>
        Environment.GetEnvironmentVariable(name) is { } text ? Numbers.Parse(text) : null;
}
