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
            Terminal.Say($"warning: {count} in the journal. Running the sweep again computes any rows that are missing");
        }
    }

    public static void OfMissingRows(SweepTable table)
    {
        OfDamage(table.DamagedRecords);
        foreach ((string reason, long count) in table.Corrected)
        {
            Terminal.Say(
                $"note: {Phrases.Count(count, "stored result")} {reason}: not used. " +
                "Running the sweep again computes any rows that are missing, and export --all still has the old ones");
        }
    }
}
