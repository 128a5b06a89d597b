using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Display;

/// <summary>What the commands that read a journal say about results that they have to leave out.</summary>
internal static class Warnings
{
    public static void OfDamage(int records)
    {
        if (records > 0)
        {
            string count = Phrases.Count(records, "damaged record");
            Terminal.Say(
                $"warning: {count} in the journal. Running the sweep again computes any rows that are missing");
        }
    }

    public static void OfMissingRows(SweepTable table)
    {
        OfDamage(table.DamagedRecords);
        OfOutdated(table.Outdated);
    }

    public static void OfOutdated(IReadOnlyList<Outdated> outdated)
    {
        foreach ((string reason, long count, bool isRelabelled) in outdated)
        {
            string fate = isRelabelled ? "the numbers hold, and are shown with the new status and message" : "not used";
            Terminal.Say($"note: {Phrases.Count(count, "stored result")} {reason}: {fate}");
        }

        if (outdated.Count > 0)
        {
            Terminal.Say(
                "note: running the sweep again computes these points anew. Until then the folder's results.csv " +
                "and pictures may show the old results. export --all always has them");
        }
    }

    /// <summary>For <c>export --all</c>, which shows such rows although they are outdated.</summary>
    public static void OfCorrectedRows(long rows)
    {
        if (rows > 0)
        {
            Terminal.Say(
                $"warning: a later revision corrects {Phrases.Count(rows, "row")} here, as the message column says");
        }
    }
}
