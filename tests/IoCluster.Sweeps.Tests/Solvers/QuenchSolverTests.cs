using IoCluster.Models;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Input;
using IoCluster.Sweeps.Working;
using IoCluster.Tests;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>The quench as a run of the engine: its options reach the solver, and its history makes the row.</summary>
public class QuenchSolverTests
{
    [Fact]
    public void The_short_rows_of_the_reference_table_come_out_under_their_options_and_columns() => Assert.All(
        Reference.Rows("quench.csv").Where(row => row["t"] <= 4),
        expected =>
        {
            string Option(string name) => $"{name}={Numbers.Format(expected[Axis.ColumnOf(name)])}";
            string[] axes = ["p", "T", "T0", "gamma", "gamma-end", "T-end"];
            string second = double.IsNaN(expected["s"]) ? "s=none" : Option("s");
            string limit = $"t-max={Numbers.Format(expected["t"])}";
            Sweep sweep = From($"{string.Join(' ', axes.Select(Option))} {second} {limit}");

            Dictionary<string, double> row = RowOf(sweep, withBaseline: false);

            Assert.All(
                ["energy1", "energy2", "overlap", "C11", "C12"],
                name => Assert.Equal(expected[name], row[name.ToLowerInvariant()], 1e-6));
            Assert.Equal((expected["energy1"] + expected["energy2"]) / 2, row["energy"], 1e-6);
        });

    [Fact]
    public void The_time_of_a_target_is_that_at_which_the_reference_has_this_energy()
    {
        // At p = 3, T = 0.3 and γ = 0 the table has this energy at t = 2.
        const string Quench = "T=0.3 target=-0.78126372";

        Dictionary<string, double> plain = RowOf(From($"{Quench} t-max=3"));
        Dictionary<string, double> ramp = RowOf(From($"{Quench} gamma=0 gamma-end=4 t-max=3"));
        Dictionary<string, double> early = RowOf(From($"{Quench} t-max=1.99"));

        Assert.Equal(2, plain["t_target"], 1e-5);
        Assert.InRange(ramp["t_target"], 1, 1.9);
        Assert.Equal(2 / ramp["t_target"], ramp["speedup"], 1e-5);
        Assert.Equal([double.NaN, double.NaN], [early["t_target"], early["speedup"]]);
    }

    /// <summary>
    /// Above T_d the energy only approaches −1/(2T), so any time at which it seems to get there is noise.
    /// </summary>
    [Fact]
    public void A_target_within_the_error_of_the_last_energy_gives_no_sound_time()
    {
        const string Quench = "T=1.25 t-max=30 tolerance=1e-4";
        Dictionary<string, double> end = RowOf(From(Quench));
        Assert.Equal(-0.4, end["energy"], end["energy_error"]);
        Sweep sweep = From($"{Quench} target={Numbers.Format(end["energy"] + (end["energy_error"] / 100))}");
        double[] point = sweep.Points.PointAt(sweep.Points.Rows.First);
        var solver = (RunSolver)sweep.Setup.CreateSolver();
        Run run = solver.Compute(new RunRequest(point, 0, QuenchValues.GoalOf(30), null), new LoneHost(sweep.Setup));

        Row row = Assert.IsType<Row>(solver.Reduce(point, [run], [run]));

        Assert.Equal(Status.Inexact, row.Status);
        Assert.StartsWith("t_target is in doubt", row.Message);
        Assert.Equal(double.PositiveInfinity, row.Values[solver.PlaceOf("t_target_error")]);
    }

    [Fact]
    public void A_run_that_is_saved_at_every_stride_or_has_gone_further_gives_the_same_row()
    {
        Sweep sweep = From("T=0.2 gamma=2 T-end=0 t-ramp=0.7 t-max=1.3");
        double[] point = sweep.Points.PointAt(sweep.Points.Rows.First);
        var solver = (RunSolver)sweep.Setup.CreateSolver();
        Run Advance(long goal, IRunHost host, Run? from = null) =>
            Assert.IsType<Run>(RunWork.Advance(solver, new RunRequest(point, 0, goal, from), host, (_, _) => true));
        double[]? Values(Run run) => solver.Reduce(point, [run], [null])?.Values;
        var eager = new SavesAlways();

        Run calm = Advance(QuenchValues.GoalOf(1.3), new LoneHost(sweep.Setup));
        Run saved = Advance(QuenchValues.GoalOf(1.3), eager);
        Run further = Advance(QuenchValues.GoalOf(3), new LoneHost(sweep.Setup), saved);
        Run anew = Advance(QuenchValues.GoalOf(3), eager, saved with { State = [1, 2, 3] });

        Assert.NotNull(Values(calm));
        Assert.All([saved, further, anew], run => Assert.Equal(Values(calm), Values(run)));
        Assert.Equal(further.State, anew.State);
        Assert.Contains(eager.Shares, share => share is > 0.2 and < 0.9);
    }

    [Fact]
    public void In_equilibrium_the_curves_depend_on_the_difference_of_the_times_and_keep_the_FDT()
    {
        Sweep sweep = From("T=0.9 T0=0.9 gamma=1 t-max=2");
        Solver solver = sweep.Setup.CreateSolver();
        PointResult result = new LoneHost(sweep.Setup).Solve(sweep.Points.PointAt(sweep.Points.Rows.First));
        var solution = new Solution(result.Point, Assert.IsType<Row>(result.Final), result.Runs);
        Dictionary<string, double>[] Lines(double waitingTime, params double[] times) =>
        [
            .. solver.Curves(solution with { WaitingTime = waitingTime }, times)
                .Select(line => solver.CurveColumns.Zip(line).ToDictionary()),
        ];

        Dictionary<string, double> first = Lines(0, 0.75)[0];
        Dictionary<string, double>[] later = Lines(1, 1.75, 0.5, 2.001);

        Assert.All(solver.CurveColumns.Skip(1), name => Assert.Equal(first[name], later[0][name], 1e-5));
        Assert.Equal((1 - first["C11"]) / 0.9, first["chi11"], 1e-5);
        Assert.Equal(-1 / 1.8, later[1]["E1"], 1e-6);
        Assert.Equal(0.9 + (3 / 1.8), later[1]["mu2"], 1e-5);
        Assert.Equal([double.NaN, double.NaN], [later[1]["C11"], later[2]["E1"]]);
    }

    private static Sweep From(string options) => Typed.SweepOf($"model=quench {options}");

    private static Dictionary<string, double> RowOf(Sweep sweep, bool withBaseline = true)
    {
        var host = new LoneHost(sweep.Setup);
        PointResult? baseline = withBaseline ? host.Solve(sweep.Points.PointAt(0)) : null;
        Row row = Assert.IsType<Row>(host.Solve(sweep.Points.PointAt(sweep.Points.Rows.First)).Reduce(baseline));
        Assert.Equal(Status.Ok, row.Status);
        return sweep.Setup.CreateSolver().Columns.Select(column => column.Name).Zip(row.Values).ToDictionary();
    }

    private sealed class SavesAlways : IRunHost
    {
        public List<double> Shares { get; } = [];

        public bool ShouldSave => true;

        public void Pulse()
        {
        }

        public void Show(double share) => Shares.Add(share);
    }
}
