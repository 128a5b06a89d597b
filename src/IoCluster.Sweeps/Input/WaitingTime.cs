using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>The earlier time of curves that depend on two.</summary>
internal static class WaitingTime
{
    public const string Key = "waiting-time";

    /// <summary>It is 0 if it was not given, and is refused if the solver has no such curves.</summary>
    public static double Read(Entry? entry, Solver solver)
    {
        if (entry is null)
        {
            return 0;
        }

        if (solver.LatestWaitingTime is not { } latest)
        {
            throw entry.Refuse("this solver has no curves that depend on it. Those of --model quench do");
        }

        double time = entry.Read(Numbers.Parse);
        return time >= 0 && time <= latest
            ? time
            : throw entry.Refuse($"it must be from 0 to --t-max, which is {Numbers.Format(latest)}");
    }
}
