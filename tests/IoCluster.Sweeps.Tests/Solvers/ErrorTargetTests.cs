using IoCluster.Models;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>--error: how it is typed, where it stops, and that stopping does no harm.</summary>
public class ErrorTargetTests
{
    private static readonly double[] Hot = [3, 12, 1, 0];
    private static readonly double[] Quench = [.. MixtureAxes.Pure(3), 12, .. QuenchOptions.Sudden(0.3, gamma: 0)];

    [Theory]
    [InlineData("5%", "0.05")]
    [InlineData(" 1.1 % ", "0.011")]
    [InlineData("0.1%", "0.001")]
    [InlineData("50%", "0.5")]
    [InlineData("5e-2", "0.05")]
    public void An_error_has_one_spelling(string typed, string value) =>
        Assert.Equal(value, Ask($"error={typed}").Setup.Values["error"]);

    [Theory]
    [InlineData("--error: '5' is not allowed: it must be from 0.1% to 50%", "error=5")]
    [InlineData("from 0.1% to 50%", "error=0.09%")]
    [InlineData("from 0.1% to 50%", "error=1e300%")]
    [InlineData("a number is missing", "error=%")]
    [InlineData("at least 16 samples of a point, and --samples allows 15", "error=5%", "samples=15")]
    [InlineData("pspin/collocation does not use it", "error=5%", "method=collocation")]
    public void A_bad_request_is_refused_with_its_cause(string cause, params string[] options) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Ask(options)).Message);

    [Theory]
    [InlineData("10000", "error=5%")]
    [InlineData("40", "error=5%", "samples=40")]
    [InlineData("16", "error=none")]
    [InlineData("10000", "error=5%", "model=quench")]
    [InlineData("1000000", "error=5%", "model=barrier", "method=spectral")]
    public void The_cap_is_by_default_the_most_of_the_method(string cap, params string[] options) =>
        Assert.Equal(cap, Ask(options).Setup.Values["samples"]);

    [Theory]
    [InlineData("method=collocation")]
    [InlineData("method=decimation")]
    [InlineData("until=escape")]
    public void A_threshold_of_one_over_e_is_the_default(string solver) =>
        Assert.Equal(Identity.Of(Ask(solver).Setup).Key, Identity.Of(Ask(solver, "threshold=1/e").Setup).Key);

    [Theory]
    [InlineData("tau_alpha", "until=alpha", 0.06)]
    [InlineData("tau_escape", "until=escape", 0.15)]
    [InlineData("t_target", "target=-0.5", 0.08)]
    public void A_row_has_the_error_and_is_that_of_its_number_of_samples(string time, string setting, double error)
    {
        SimulatedPoint Run(string amount) => time == "t_target"
            ? Simulate(Setup(SimulatedQuenchSolver.Kind, [setting, amount, "t-max=2"]), [Quench])[0]
            : Simulate(Hot, setting, amount);
        SimulatedPoint stopped = Run($"error={Numbers.Format(error)}");
        SimulatedPoint plain = Run($"samples={stopped["samples"]}");

        Assert.InRange(stopped["samples"], 17, 500);

        // The margin on few samples is at most 2.5, and the last round adds at most half as many again.
        Assert.InRange(stopped[$"{time}_error"] / stopped[time], error / (2.5 * Math.Sqrt(1.5)), error);
        Assert.Equal(plain.Row.Values, stopped.Row.Values);
        Assert.Equal(plain.Samples(), stopped.Samples());
        Assert.Equal(plain.Curves(), stopped.Curves());
    }

    [Fact]
    public void A_point_that_reaches_the_cap_first_is_inexact()
    {
        Row capped = Solve(Setup("error=1%", "samples=20"), Whole(Hot));

        Assert.Equal((Status.Inexact, 20), (capped.Status, capped.Values[0]));
        Assert.Matches(
            @"^tau_alpha has an error of [\d.]+% at the cap of 20 samples, and --error asks for 1%: raise --samples$",
            capped.Message);
    }

    [Theory]
    [InlineData("Unfinished", "t-max=4")]
    [InlineData("Unfinished", "t-max=0.001")]
    [InlineData("Unfinished", "until=escape", "t-max=2", "threshold=0.01")]
    [InlineData("Unstable", "step=1")]
    public void More_samples_are_not_spent_where_there_is_no_time(string status, params string[] settings)
    {
        Row row = Solve(Setup(["error=1%", .. settings]), Whole(3, 24, 0.6, 0));

        Assert.Equal((status, 16), (row.Status.ToString(), row.Values[0]));
    }

    [Theory]
    [InlineData("target=-5", double.NaN)]
    [InlineData("target=5", 0)]
    public void A_quench_that_never_reaches_its_target_or_begins_there_ends_at_once(string target, double time)
    {
        SolverSetup setup = Setup(SimulatedQuenchSolver.Kind, ["error=1%", "t-max=1", target]);
        Row row = Solve(setup, Quench);

        Assert.Equal((Status.Ok, 16), (row.Status, row.Values[0]));
        Assert.Equal(time, row.Values[setup.CreateSolver().TimePlace]);
    }

    /// <summary>A bad start must not end a point whose median is within the limit.</summary>
    [Theory]
    [InlineData(7, 16, true)]
    [InlineData(3, 16, false)]
    [InlineData(44, 100, true)]
    [InlineData(39, 100, false)]
    public void A_median_is_given_up_only_if_surely_fewer_than_half_escape(int escaped, int samples, bool goesOn)
    {
        IEnumerable<double> times = Enumerable.Range(0, samples).Select(i => i < escaped ? 1 : double.PositiveInfinity);

        Assert.Equal(goesOn, new CensoredMedian(times, limit: 2).MayBeWithinLimit);
    }

    /// <summary>For the means of n and of 4n equal samples, the variance of the difference is 1/n − 1/4n.</summary>
    [Fact]
    public void Only_shared_samples_cancel_in_the_error_of_a_speedup()
    {
        static SharedTime Mean(int samples)
        {
            var time = new Estimate(1, 1 / Math.Sqrt(samples));
            return new SharedTime(time, time, Enumerable.Range(0, samples).ToDictionary(i => i, i => i % 2 * 1.0));
        }

        Assert.Equal(Math.Sqrt((1 / 16.0) - (1 / 64.0)), SharedTime.RelativeErrorOfRatio(Mean(16), Mean(64)), 1e-12);
    }

    /// <summary>
    /// At γ = 0 the mean passage is (1/T) ∫ dy exp(V(y)/T) ∫ dx exp(−V(x)/T), with y between the wells and x below y.
    /// The allowances are three times the noise of 400 seeds.
    /// </summary>
    [Fact]
    [Trait("Kind", "Statistics")]
    public void Barrier_rows_cover_the_exact_time_as_well_as_those_of_a_fixed_number_of_samples()
    {
        const double T = 0.5;
        double[] point = [T, 0];
        static double Weight(double x) => Math.Exp(-((x * x * x * x / 4) - (x * x / 2)) / T);
        double Below(double y) => MathNet.Numerics.Integrate.GaussLegendre(Weight, -4, y, 64);
        double truth = MathNet.Numerics.Integrate.GaussLegendre(y => Below(y) / Weight(y), -1, 1, 64) / T;
        Run exact = new LoneHost(Setup(BarrierSolver.Kind, [])).Solve(point).Runs[0]!;
        Estimate Passage(int seed, string amount)
        {
            var solver = (RunSolver)Setup(BarrierSolver.Kind, [$"seed={seed}", amount]).CreateSolver();
            var runs = new PointRuns(solver, point);
            runs.Offer(exact);
            for (int index = 1; runs.Final is null; index++)
            {
                runs.Offer(solver.Compute(new RunRequest(point, index, runs.Goal.Progress), new PlainHost()));
            }

            return new Estimate(runs.Final.Values[^2], runs.Final.Values[^1]);
        }

        Estimate[] stopped = [.. Enumerable.Range(1, 400).Select(seed => Passage(seed, "error=12%"))];
        Estimate[] plain = [.. Enumerable.Range(1, 400).Select(seed => Passage(seed, "samples=128"))];

        Assert.All(stopped, time => Assert.InRange(time.RelativeError, 0.04, 0.12));
        Assert.InRange(Covered(stopped, truth, 1), Covered(plain, truth, 1) - 0.07, 0.683 + 0.07);
        Assert.InRange(Covered(stopped, truth, 2), Covered(plain, truth, 2) - 0.03, 0.954 + 0.03);
        Assert.InRange(Bias(stopped, truth), -0.15, 0.15);
    }

    /// <summary>
    /// The error of a median is noisy, so stopping at the first that is small enough picks those too small. The rule
    /// leaves a loss of up to two points in the coverage. That depends on the number of samples too, so the plain
    /// median of a trial takes as many as the trial before it stopped at.
    /// </summary>
    [Theory]
    [InlineData(0.25)]
    [InlineData(0.15)]
    [Trait("Kind", "Statistics")]
    public void Medians_of_exponential_times_are_covered_better_than_by_stopping_at_the_first_small_error(double error)
    {
        var target = new ErrorTarget(error, "tau", Cap: 1024, HighestCap: 1024);
        var random = new Random(1);
        List<Estimate> stopped = [], hasty = [], plain = [];
        int countBefore = target.FirstCount;
        for (int trial = 0; trial < 8000; trial++)
        {
            List<double> times = [];
            Estimate Median(int samples)
            {
                times.AddRange(Exponential.Samples(random, rate: 1).Take(Math.Max(0, samples - times.Count)));
                return new CensoredMedian(times[..samples], double.MaxValue).Estimate;
            }

            var rounds = new SampleRounds(target);
            List<Estimate> seen = [];
            do
            {
                seen.Add(Median(rounds.Samples));
            }
            while (rounds.TryGrow(seen[^1].RelativeError));

            stopped.Add(seen[^1]);
            hasty.Add(seen.First(median => median.RelativeError <= error));
            plain.Add(Median(countBefore));
            countBefore = rounds.Samples;
        }

        double truth = Math.Log(2);
        double Spread(List<Estimate> medians) =>
            medians.Select(each => (each.Value - truth) / each.Error).RootMeanSquare();
        Assert.InRange(Covered(stopped, truth, 1), Covered(plain, truth, 1) - 0.025, 0.71);
        Assert.InRange(Covered(stopped, truth, 2), Covered(plain, truth, 2) - 0.01, 0.97);
        Assert.InRange(Bias(stopped, truth), -0.15, 0.15);
        Assert.True(Spread(stopped) < Spread(hasty));
    }

    private static double Covered(IEnumerable<Estimate> times, double truth, int errors) =>
        times.Average(time => Math.Abs(time.Value - truth) <= errors * time.Error ? 1.0 : 0);

    /// <summary>In units of the scatter of one row.</summary>
    private static double Bias(IReadOnlyList<Estimate> times, double truth) =>
        (times.Average(time => time.Value) - truth) / times.Select(time => time.Value).StandardDeviation();

    private static Row Solve(SolverSetup setup, double[] point) => new LoneHost(setup).Solve(point).Final!;

    private static Sweep Ask(params string[] options)
    {
        Request given = Request.Of([.. options.Select(option => option.Split('=')).Select(pair => (pair[0], pair[1]))]);
        return Sweep.From(BuiltIn.Catalog, Request.Of(("method", "simulation"), ("T", "1")).OverriddenBy(given));
    }
}
