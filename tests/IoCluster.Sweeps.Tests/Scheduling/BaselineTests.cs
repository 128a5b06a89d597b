using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

public class BaselineTests
{
    [Fact]
    public void What_a_row_says_already_is_not_repeated_from_its_baseline()
    {
        Row row = Standard.Uncoupled.Weigh(new Row(Status.Planted, [1], "planted"), Status.Inexact, "rough; planted");

        Assert.Equal("planted; speedup is in doubt, since the baseline at gamma = 0 is inexact: rough", row.Message);
    }

    private const string InDoubt = "speedup is in doubt, since the baseline at gamma = 0";
    private const string NoSpeedup = "there is no speedup, since the baseline at gamma = 0";

    [Theory]
    [InlineData(Status.Ok, 6, Status.Ok, "")]
    [InlineData(Status.Inexact, 6, Status.Inexact, $"{InDoubt} is inexact: why")]
    [InlineData(Status.Unstable, double.NaN, Status.Inexact, $"{NoSpeedup} is unstable: why")]
    [InlineData(Status.Unfinished, double.NaN, Status.Inexact, $"{NoSpeedup} is unfinished: why")]
    [InlineData(Status.Failed, double.NaN, Status.Inexact, $"{NoSpeedup} is failed: why")]
    public void A_row_carries_any_doubt_about_its_baseline_and_names_it(
        object baseline, double time, object shown, string message)
    {
        Sweep sweep = Toys.Sweep(("T", "1"), ("gamma", "1"));
        MemoryJournal journal = new MemoryJournal()
            .Append(sweep.Setup, new StoredUnit([3, 1, 1], 0, 1, Status.Ok, [2]))
            .Append(sweep.Setup, new StoredUnit([3, 1, 0], 0, 1, (Status)baseline, [time], "why"));

        Row row = Assert.Single(journal.RowsOf(sweep)).Result;

        Assert.Equal((shown, message), (row.Status, row.Message));
        Assert.Equal([2, time / 2], row.Values);
        long failed = Read(sweep, journal, retry: false).Tally.FailedBaselines;
        Assert.Equal((Status)baseline == Status.Failed ? 1 : 0, failed);
    }

    [Fact]
    public void The_counts_are_those_of_the_table_whatever_was_stored_and_whether_or_not_it_is_being_retried()
    {
        var random = new Random(8);
        Sweep shown = Toys.Sweep(("T", "1,2,3"), ("gamma", "2,0,1,3"));
        double[][] listed = [[3, 2, 1], [3, 1, 0], [3, 3, 2], [3, 1, 3], [3, 2, 2]];
        Sweep[] sweeps =
        [
            shown, Toys.Sweep(("T", "1,2,3"), ("gamma", "1,2,3")),
            shown with { Points = new PointList(shown.Points.Frame, listed, Standard.Uncoupled) },
        ];
        for (int trial = 0; trial < 600; trial++)
        {
            Sweep sweep = sweeps[trial % sweeps.Length];
            var journal = new MemoryJournal();
            for (int blocks = random.Next(1, 12); blocks > 0; blocks--)
            {
                Status status = Statuses.All[random.Next(Statuses.All.Count)];
                Stretch points = Stretch.Of(random.Next(12), random.Next(1, 6)).Within(shown.Points.Rows);
                StoredUnit RowAt(long point) => new(shown.Points.PointAt(point), 0, 1, status, [1]);
                journal.Append(sweep.Setup, points.Numbers().Select(RowAt));
            }

            Dictionary<Status, long> table = journal.RowsOf(sweep).CountBy(row => row.Result.Status)
                .ToDictionary(count => count.Key, count => (long)count.Value);
            Book retried = Read(sweep, journal, retry: true);

            Assert.Equal(table, Read(sweep, journal, retry: false).Tally.Counts);
            Assert.Equal(table, retried.Tally.Counts);
            Assert.Equal(table.Where(count => count.Key.FellShort()).Sum(count => count.Value), retried.RowsToRetry);
        }
    }

    private static Book Read(Sweep sweep, MemoryJournal journal, bool retry)
    {
        var course = new Course(sweep, journal, retry);
        course.CatchUp();
        return course.Book;
    }
}
