using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>The expected values are rows of the reference tables.</summary>
public class CollocationSolverTests
{
    private const string Columns = "tau_alpha,tau_alpha_error,speedup,plateau,c12_peak,t_peak";

    [Fact]
    public void Each_value_stands_under_its_column()
    {
        Dictionary<string, double> row = Row(Create(), [3, 0.613, 2.4], Status.Ok);

        Assert.Equal(Columns, string.Join(',', row.Keys));
        Assert.Equal(12103.7425914, row["tau_alpha"], row["tau_alpha_error"]);
        Assert.InRange(row["tau_alpha_error"], 1e-9, 1.2e-4);
        Assert.Equal(69694.4628564 / 12103.7425914, row["speedup"], 1e-7);
        Assert.Equal(0, row["plateau"]);
        Assert.Equal(0.124959464144, row["c12_peak"], 1e-7);
        Assert.Equal(0.195521260797, row["t_peak"], 1e-5);
    }

    [Fact]
    public void Following_the_decay_adds_two_columns()
    {
        Dictionary<string, double> row = Row(Create(("until", "decay")), [3, 5, 10], Status.Ok);

        Assert.Equal(Columns + ",tau_last,tau_int", string.Join(',', row.Keys));
        Assert.Equal(0.13567471263, row["tau_last"], 1e-7);
        Assert.Equal(0.0044337234328, row["tau_int"], 4e-9);
    }

    [Fact]
    public void A_frozen_point_has_an_infinite_time_and_no_speedup()
    {
        Dictionary<string, double> row = Row(Create(), [3, 0.55, 1], Status.Frozen);

        Assert.Equal([double.PositiveInfinity, double.NaN, double.NaN], row.Values.Take(3));
        Assert.Equal(0.719848432638, row["plateau"], 1e-11);
    }

    [Fact]
    public void Every_setting_reaches_the_solver()
    {
        Assert.Equal(
            0.3, Row(Create(("threshold", "0.778462284205")), [3, 0.55, 2.4], Status.Planted)["tau_alpha"], 1e-8);
        Assert.InRange(Row(Create(("tolerance", "1e-11")), [3, 0.8, 1], Status.Ok)["tau_alpha_error"], 0, 2.9e-11);
        Assert.Equal(double.NaN, Row(Create(("t-max", "2")), [3, 0.8, 1], Status.Unfinished)["tau_alpha"]);
        Assert.Throws<InputException>(() => Create(("tolerance", "1e-12")));
    }

    [Fact]
    public void The_curves_follow_their_columns()
    {
        Solver solver = Create().CreateSolver();

        double[] line = Assert.Single(solver.Curves(new(Point(3, 5, 10), new Row(Status.Ok, []), []), [0.3]));

        Assert.Equal(["t", "C11", "C12", "C21"], solver.CurveColumns);
        Assert.Equal([0.3, -0.141609139223, 0.082149271184, -0.068376456759], line, (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void A_long_point_stops_when_it_is_cancelled() => Assert.Throws<OperationCanceledException>(() =>
        new LoneHost(Create(("until", "decay")), threads: 1, new CancellationToken(canceled: true))
            .Solve(Point(3, 1000, 1e6)));

    private static double[] Point(params double[] typed) =>
        Frame.Of(CollocationSolver.Kind.Axes, ["p", "T", "gamma"]).ToPoint(typed);

    private static SolverSetup Create(params (string, string)[] settings) =>
        new(CollocationSolver.Kind, settings.ToDictionary());

    private static Dictionary<string, double> Row(SolverSetup setup, double[] point, Status status)
    {
        var host = new LoneHost(setup);
        PointResult baseline = host.Solve(Point(point[0], point[1], 0));
        Row row = Assert.IsType<Row>(host.Solve(Point(point)).Reduce(baseline));
        Assert.Equal(status, row.Status);
        return setup.CreateSolver().Columns.Select(column => column.Name).Zip(row.Values).ToDictionary();
    }
}
