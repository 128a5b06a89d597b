using IoCluster.Models;
using IoCluster.Physics;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Grids;

public class RefinementTests
{
    [Theory]
    [InlineData("0.6125,1", "2.4", 0.01, 150)]
    [InlineData("0.613", "0,1000", 0.01, 150)]
    [InlineData("0.6125", "0,1000", 0.01, 150)]
    [InlineData("0.8", "-1000,1000", 0.01, 150)]
    [InlineData("0.612373,1000", "0", 0.1, 150)]
    [InlineData("0.62,0.7", "0,100", 0.02, 1500)]
    public void A_dense_grid_confirms_the_tolerance_between_the_points(
        string temperatures, string gammas, double tolerance, int fewerThan)
    {
        (TableRow[] rows, bool reached, _) =
            Refine(("T", temperatures), ("gamma", gammas), ("refine", Numbers.Format(tolerance)));
        Assert.True(reached);
        Assert.InRange(rows.Length, 5, fewerThan - 1);

        var solver = new PSpinSolver();
        foreach (int axis in (int[])[1, 2])
        {
            var neighbours = rows.GroupBy(row => PointOf(row)[3 - axis]).SelectMany(line => line.Zip(line.Skip(1)));
            foreach ((TableRow a, TableRow b) in neighbours)
            {
                for (double s = 0.125; s < 1; s += 0.125)
                {
                    double Between(int i) => PointOf(a)[i] + (s * (PointOf(b)[i] - PointOf(a)[i]));
                    double guess = ((1 - s) * Math.Log(a.Result.Values[0])) + (s * Math.Log(b.Result.Values[0]));
                    CancellationToken cancellation = TestContext.Current.CancellationToken;
                    double tau = solver.Solve(3, Between(1), Between(2), cancellation).TauAlpha;
                    Assert.Equal(Math.Log(tau), guess, tolerance);
                }
            }
        }
    }

    [Theory]
    [InlineData("T", "0.5,1")]
    [InlineData("epsilon", "0,1")]
    public void The_divergence_at_the_transition_is_not_chased(string axis, string ends)
    {
        (TableRow[] rows, bool reached, string verdict) = Refine((axis, ends), ("refine", "0.01"));
        Assert.True(reached);
        Assert.InRange(rows.Length, 10, 70);
        Assert.InRange(rows.Where(row => row.Result.Status == Status.Ok).Min(row => row.Coordinates[2]), 1e-4, 0.03);
        Assert.Contains("no finite tau_alpha", verdict);
    }

    [Fact]
    public void A_grid_that_is_all_frozen_is_left_alone() =>
        Assert.Equal(2, Refine(("T", "0.3,0.5"), ("refine", "0.01")).Rows.Length);

    [Fact]
    public void Statistical_noise_is_not_taken_for_a_bend()
    {
        Sweep sweep = Sweep.From(BuiltIn.Catalog, Request.Of(("T", "1..2:0.125"), ("refine", "0.001")));
        var random = new Random(7);
        StoredUnit Noisy(int index, double error)
        {
            double[] point = sweep.Points.PointAt(index);
            double tau = Math.Exp(-point[^2] + (0.05 * ((2 * random.NextDouble()) - 1)));
            return new StoredUnit(point, 0, 1, Status.Ok, [tau, error * tau, 0, 0, double.NaN]);
        }

        Grid? NextRound(double error)
        {
            var journal = new MemoryJournal();
            journal.Append(sweep.Setup, Enumerable.Range(0, 9).Select(index => Noisy(index, error)));
            using var table = new SweepTable(sweep, journal);
            return sweep.Refinement?.Judge(table).Next;
        }

        Assert.Null(NextRound(error: 0.03));
        Assert.NotNull(NextRound(error: 0));
    }

    [Fact]
    public void The_course_says_which_round_is_open_and_has_a_verdict_only_at_the_end()
    {
        var journal = new MemoryJournal();
        Sweep sweep = Sweep.From(BuiltIn.Catalog, Request.Of(("T", "0.62,1"), ("refine", "1e-6"), ("max-points", "6")));
        List<(string, int?, long, long, bool?)> seen = [];
        do
        {
            var course = new Course(sweep, journal);
            course.CatchUp(cancellation: TestContext.Current.CancellationToken);
            SweepStatus status = course.Status().AtRest();
            seen.Add((status.State, status.Round, status.Done, status.Points, status.ToleranceReached));
            journal.Fill(course.Book.Sweep);
        }
        while (seen[^1].Item1 == SweepStatus.Stopped);

        Assert.Equal(
            [
                ("stopped", 1, 0, 2, null),
                ("stopped", 2, 2, 3, null),
                ("stopped", 3, 3, 5, null),
                ("stopped", 4, 5, 6, null),
                ("finished", 4, 6, 6, false),
            ],
            seen);
    }

    private static double[] PointOf(TableRow row) => [row.Coordinates[0], row.Coordinates[1], row.Coordinates[3]];

    private static (TableRow[] Rows, bool Reached, string Verdict) Refine(params (string, string)[] options)
    {
        var journal = new MemoryJournal();
        var course = new Course(Sweep.From(BuiltIn.Catalog, Request.Of(options)), journal);
        while (course.Verdict is null)
        {
            journal.Fill(course.Book.Sweep);
            course.CatchUp();
        }

        return (journal.RowsOf(course.Book.Sweep), course.Verdict.Reached, course.Verdict.Text);
    }
}
