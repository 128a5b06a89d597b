using IoCluster.Models;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Solvers;

public class BarrierSolverTests
{
    private static readonly double[] Point = [0.5, 1];

    [Fact]
    public void More_samples_extend_the_stored_runs_and_give_the_row_of_a_fresh_sweep()
    {
        Run[] few = Compute(Create(("samples", "10")), Point);
        RunSolver solver = Create(("samples", "100"));

        Run[] extended = Compute(solver, Point, few);

        Assert.Same(few[0], extended[0]);
        Assert.Equal(Reduce(solver, Compute(solver, Point)).Values, Reduce(solver, extended).Values);
        IReadOnlyList<double[]> samples = solver.Samples(new(Point, Reduce(solver, extended), extended));
        Assert.Equal(Enumerable.Range(0, 100).Select(i => (double)i), samples.Select(line => line[0]));
    }

    [Fact]
    public void Fewer_samples_than_are_stored_give_the_row_of_a_fresh_sweep()
    {
        RunSolver solver = Create(("samples", "10"));

        Run[] many = Compute(Create(("samples", "64")), Point);

        Assert.Equal(Reduce(solver, Compute(solver, Point)).Values, Reduce(solver, many).Values);
    }

    [Fact]
    public void A_run_that_is_saved_after_every_sample_ends_the_same()
    {
        RunSolver solver = Create(("samples", "5"));
        Run? run = null;

        for (int progress = 1; progress <= 5; progress++)
        {
            run = solver.Compute(new RunRequest(Point, 1, 5, run), new Interrupter(saveEvery: 1));
            Assert.Equal(progress, run.Progress);
        }

        Assert.Equal(Compute(solver, Point)[1].Values, run?.Values);
    }

    [Theory]
    [InlineData(0.01, "1e300", "work limit")]
    [InlineData(0.25, "5", "time limit")]
    public void Samples_that_cannot_finish_leave_no_passage_time_but_keep_the_rest(
        double temperature, string limit, string why)
    {
        RunSolver solver = Create(("samples", "20"), ("t-max", limit));

        Row row = Reduce(solver, Compute(solver, [temperature, 0]));

        Assert.Equal(Status.Unfinished, row.Status);
        Assert.Contains(why, row.Message, StringComparison.Ordinal);
        Assert.Equal(["tau_passage", "tau_passage_error"], Missing(solver, row));
    }

    [Fact]
    public void A_barrier_too_high_for_a_double_has_no_time_and_no_gap_but_a_speedup()
    {
        RunSolver solver = Create(("potential", "0,0,-6,0,1"));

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
            Assert.Throws<InputException>(() => Create(("potential", typed)).Check([1, 0])).Message,
            StringComparison.Ordinal);

    private static SolverSetup Setup(params (string, string)[] settings) =>
        new(BarrierSolver.Kind, settings.ToDictionary());

    private static RunSolver Create(params (string, string)[] settings) => (RunSolver)Setup(settings).CreateSolver();

    private static Run[] Compute(RunSolver solver, double[] point, params Run[] stored)
    {
        long goal = solver.GoalOf(point, stored).Progress;
        Run AtGoal(int index)
        {
            Run? run = stored.ElementAtOrDefault(index);
            var request = new RunRequest(point, index, goal, From: run);
            return run?.Progress >= goal ? run : solver.Compute(request, new Interrupter());
        }

        return [.. Enumerable.Range(0, solver.RunCount).Select(AtGoal)];
    }

    private static Row Reduce(RunSolver solver, Run[] runs) => Assert.IsType<Row>(solver.Reduce(Point, runs, []));

    private static IEnumerable<string> Missing(RunSolver solver, Row row) =>
        solver.Columns.Zip(row.Values).Where(cell => double.IsNaN(cell.Second)).Select(cell => cell.First.Name);
}
