using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Solvers;

public class BarrierSolverTests
{
    private static readonly double[] Point = [0.5, 1];

    [Fact]
    public void More_samples_extend_the_stored_parts_and_give_the_row_of_a_fresh_run()
    {
        Part[] few = Compute(Create(("samples", "10")), Point);
        Solver solver = Create(("samples", "100"));

        Part[] extended = Compute(solver, Point, few);

        Assert.Same(few[0], extended[0]);
        Assert.Equal(Reduce(solver, Compute(solver, Point)).Values, Reduce(solver, extended).Values);
        Assert.Equal(Enumerable.Range(0, 100).Select(i => (double)i), solver.Samples(Point, extended).Select(line => line[0]));
    }

    [Fact]
    public void Fewer_samples_than_are_stored_give_the_row_of_a_fresh_run()
    {
        Solver solver = Create(("samples", "10"));

        Part[] many = Compute(Create(("samples", "64")), Point);

        Assert.Equal(Reduce(solver, Compute(solver, Point)).Values, Reduce(solver, many).Values);
    }

    [Fact]
    public void A_part_that_is_saved_after_every_sample_ends_the_same()
    {
        Solver solver = Create(("samples", "5"));
        Part? part = null;

        for (int progress = 1; progress <= 5; progress++)
        {
            part = solver.Compute(new PartRequest(Point, 1, 5, part), new Run(ShouldSave: true));
            Assert.Equal(progress, part.Progress);
        }

        Assert.Equal(Compute(solver, Point)[1].Values, part?.Values);
    }

    [Theory]
    [InlineData(0.01, "1e300", "work limit")]
    [InlineData(0.25, "5", "time limit")]
    public void Samples_that_cannot_finish_leave_no_passage_time_but_keep_the_rest(double temperature, string limit, string why)
    {
        Solver solver = Create(("samples", "20"), ("t-max", limit));

        Row row = Reduce(solver, Compute(solver, [temperature, 0]));

        Assert.Equal(Status.Unfinished, row.Status);
        Assert.Contains(why, row.Message, StringComparison.Ordinal);
        Assert.Equal(["tau_passage", "tau_passage_error"], Missing(solver, row));
    }

    [Fact]
    public void A_barrier_too_high_for_a_double_has_no_time_and_no_gap_but_a_speedup()
    {
        Solver solver = Create(("potential", "0,0,-6,0,1"));

        Row row = Reduce(solver, Compute(solver, [0.01, 1]));

        Assert.Equal(Status.Inexact, row.Status);
        Assert.Contains("tau_kramers overflows", row.Message, StringComparison.Ordinal);
        Assert.Equal(["tau_kramers", "gap_real", "gap_imag", "gap_error"], Missing(solver, row));
    }

    [Theory]
    [InlineData("[0, 0.0, −.5, -0, 2.5e-1, 0]")]
    [InlineData("0,0,-0.5,0,0.25")]
    public void A_potential_has_one_spelling(string typed) =>
        Assert.Equal("0,0,-0.5,0,0.25", Setup(("potential", typed)).Values["potential"]);

    [Theory]
    [InlineData("x^4-x^2")]
    [InlineData("0,0,1")]
    [InlineData("0,0,-1,,1")]
    [InlineData("0")]
    public void A_bad_potential_is_refused_with_an_example(string typed) =>
        Assert.Contains("0,0,-0.5,0,0.25",
            Assert.Throws<InputException>(() => Setup(("potential", typed))).Message, StringComparison.Ordinal);

    private static SolverSetup Setup(params (string, string)[] settings) => new(BarrierSolver.Kind, settings.ToDictionary());

    private static Solver Create(params (string, string)[] settings) => Setup(settings).CreateSolver();

    private static Part[] Compute(Solver solver, double[] point, params Part[] stored)
    {
        long goal = solver.Goal(point, stored);
        return
        [
            .. Enumerable.Range(0, solver.PartCount)
                .Select(index => stored.ElementAtOrDefault(index) is { } part && part.Progress >= goal
                ? part
                : solver.Compute(
                    new PartRequest(point, index, goal, stored.ElementAtOrDefault(index)), new Run(ShouldSave: false))),
        ];
    }

    private static Row Reduce(Solver solver, Part[] parts) => Assert.IsType<Row>(solver.Reduce(parts[0].Point, parts, []));

    private static IEnumerable<string> Missing(Solver solver, Row row) =>
        solver.Columns.Zip(row.Values).Where(cell => double.IsNaN(cell.Second)).Select(cell => cell.First.Name);

    private sealed record Run(bool ShouldSave) : IPartRun
    {
        public void Pulse()
        {
        }
    }
}
