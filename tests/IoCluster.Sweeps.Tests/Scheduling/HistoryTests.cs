using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>Seeded random histories of rows and of runs, through the code that the product runs.</summary>
public class HistoryTests
{
    [Theory]
    [InlineData("instant")]
    [InlineData("staged")]
    [InlineData("started")]
    [Trait("Kind", "Slow")]
    public void Any_history_ends_in_the_table_of_a_calm_sweep_with_nothing_stored_twice(string model)
    {
        Sweep sweep = model == "instant"
            ? Toys.Sweep(("T", "1,2,3"), ("gamma", "1..40:1"), ("t-max", "7"))
            : Toys.Sweep(("model", model), ("T", "1,3,7"), ("gamma", "1,2"), ("samples", "4"));
        var calm = new LedgerRig(sweep);
        calm.Finish([calm.Join()]);
        string[] expected = Text(calm);
        int historiesWithFailures = 0;
        for (int seed = 0; seed < 1500; seed++)
        {
            var rig = new LedgerRig(sweep);
            Disturb(rig, new Random(seed), injectsFailures: seed % 2 == 0);
            AssertCountsAreThoseOfTheTable(rig, seed);
            rig.Finish([rig.Join(threads: 2)]);
            AssertCountsAreThoseOfTheTable(rig, seed);
            if (rig.Journal.Units.Any(unit => unit.Status == Status.Failed))
            {
                historiesWithFailures++;
                rig.Restart(retry: true);
                AssertCountsAreThoseOfTheTable(rig, seed);
                rig.Finish([rig.Join()]);
            }

            IReadOnlyDictionary<Status, long> counted = rig.Book.Tally.Counts;
            rig.Restart();

            Assert.True(expected.SequenceEqual(Text(rig)), $"seed {seed}");
            Assert.Equal(calm.Book.Tally.Counts, counted);
            Assert.Equal(calm.Book.Tally.Counts, rig.Book.Tally.Counts);
            Assert.Distinct(rig.Journal.Units.Where(unit => !unit.Status.FellShort())
                .Select(unit => (string.Join(' ', unit.Point), unit.Index, unit.Progress)));
        }

        Assert.InRange(historiesWithFailures, 100, 750);
    }

    internal static string[] Text(LedgerRig rig) => [.. rig.Rows.Select(row =>
    {
        string numbers = string.Join(' ', [.. row.Coordinates, .. row.Result.Values]);
        return $"{row.Result.Status.Name()} {numbers} {row.Result.Message}";
    })];

    /// <summary>The table also has rough rows of points that are not finished, which are not counted.</summary>
    internal static void AssertCountsAreThoseOfTheTable(LedgerRig rig, int seed)
    {
        rig.Book.JudgeAll();
        Tally tally = rig.Book.Tally;
        Assert.True(rig.Rows.All(row => tally.IsFinished(row.Index) || row.Result.Status.FellShort()), $"seed {seed}");
        Assert.Equal(
            rig.Rows.Where(row => tally.IsFinished(row.Index)).CountBy(row => row.Result.Status)
                .ToDictionary(count => count.Key, count => (long)count.Value),
            tally.Counts);
    }

    /// <summary>
    /// Workers join, die and sleep, the coordinator restarts, tasks get lost and units fail. Blocks come late, twice,
    /// together or cut short.
    /// </summary>
    internal static void Disturb(LedgerRig rig, Random random, bool injectsFailures)
    {
        List<LedgerRig.Sent> inFlight = [];
        rig.Join();

        // A unit that is lost five times running with no progress fails by design, so a history has fewer losses.
        int losses = 0;
        for (int step = random.Next(20, 200); step > 0; step--)
        {
            LedgerRig.Worker worker = rig.Workers[random.Next(rig.Workers.Count)];
            switch (random.Next(20))
            {
                case 0 when rig.Workers.Count < 4:
                    rig.Join(random.Next(1, 4), random.Next(3, 30), Math.Pow(10, random.Next(-3, 2)));
                    break;
                case 1 when ++losses < Ledger.MaxLosses:
                    rig.Kill(worker);
                    break;
                case 2:
                    rig.Leave(worker);
                    break;
                case 3 when random.Next(4) == 0:
                    rig.Restart(retry: injectsFailures && random.Next(2) == 0);
                    losses = 0;
                    break;
                case 4 when worker.Held.Count > 0:
                    worker.Held.RemoveAt(0);
                    break;
                case 5 or 6:
                    rig.Workers.Where(other => other != worker || ++losses >= Ledger.MaxLosses).ToList()
                        .ForEach(other => rig.Beat(other, random.Next(2) == 0));
                    rig.Tick(random.Next(2) == 0 ? 0.25 : 6);
                    break;
                case > 6 and < 14 when worker.Held.Count > 0:
                    int most = random.Next(4) == 0 ? random.Next(3) : int.MaxValue;
                    bool saves = random.Next(6) == 0;
                    inFlight.AddRange(rig.Compute(worker, most, saves, _ => injectsFailures && random.Next(8) == 0));
                    break;
                case >= 14 when inFlight.Count > 0:
                    int place = random.Next(3) == 0 ? random.Next(inFlight.Count) : 0;
                    int together = Math.Min(random.Next(1, 4), inFlight.Count - place);
                    rig.Send(inFlight.GetRange(place, together));
                    inFlight.RemoveRange(place, random.Next(5) == 0 ? 0 : together);
                    break;
                default:
                    rig.Beat(worker);
                    break;
            }
        }

        rig.Workers.ForEach(rig.Leave);
    }
}
