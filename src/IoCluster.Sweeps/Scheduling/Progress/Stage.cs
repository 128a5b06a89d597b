using System.Text.Json.Serialization;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// A round of a refinement, or a retry. Each begins with units that are done already, so the share of all units says
/// little about it: it would fall back at each round, and stand near 100% throughout a retry.
/// </summary>
/// <param name="UnitsBefore">The units that were done when it began.</param>
/// <param name="From">The progress of the whole sweep at its beginning.</param>
/// <param name="To">The same at its end.</param>
/// <param name="IsRetry">Whether it computes again what had fallen short.</param>
internal sealed record Stage(
    [property: JsonPropertyName("parts_before")] long UnitsBefore, double From, double To, bool IsRetry = false)
{
    /// <summary>No round is known to be the last, so each leaves some of the way to those that may follow.</summary>
    private const double LargestShare = 0.8;

    /// <summary>Before the first round there is no error to judge by. Two halvings of two axes are assumed.</summary>
    private const int AssumedGrowth = 16;

    public static Stage Whole { get; } = new(UnitsBefore: 0, From: 0, To: 1);

    public static Stage FirstRound(long points, long mostPoints)
    {
        double share = (double)points / Math.Min(mostPoints, AssumedGrowth * points);
        return new Stage(UnitsBefore: 0, From: 0, To: Math.Min(share, LargestShare));
    }

    /// <summary>The round after this one. Of the way that is left, it gets its share of the points to come.</summary>
    /// <param name="unitsDone">The units that are done at the end of this round.</param>
    /// <param name="newPoints">The points that the next round adds.</param>
    /// <param name="pointsToCome">Those that it and all later rounds are expected to add.</param>
    public Stage NextRound(long unitsDone, long newPoints, long pointsToCome)
    {
        double share = Math.Min((double)newPoints / Math.Max(newPoints, pointsToCome), LargestShare);
        return new Stage(unitsDone, From: To, To: To + (share * (1 - To)));
    }

    /// <summary>The progress of the whole sweep, from 0 to 1.</summary>
    public double ProgressAt(double unitsReached, long units)
    {
        double share = (unitsReached - UnitsBefore) / Math.Max(1, units - UnitsBefore);
        return From + (Math.Clamp(share, 0, 1) * (To - From));
    }
}
