using IoCluster.Physics.Quench;
using static IoCluster.Physics.Tests.Quench.Quenches;

namespace IoCluster.Physics.Tests.Quench;

public class RunTests
{
    private static readonly QuenchProblem Ramp = FromHot(ThreePlusFour, Protocol.Ramp(0.5, 2, 0.1, 0, time: 1));

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void A_run_that_is_restored_after_every_stride_ends_with_the_same_bytes(double gamma)
    {
        const double Waiting = 0.4;
        const long ShortStrides = 8;
        QuenchProblem problem = FromHot(Mixture.Pure(2), Protocol.Constant(3, gamma));
        QuenchRun straight = Solve(problem, 8, Waiting, ShortStrides);
        var run = new QuenchRun(problem, Tolerance, Waiting, ShortStrides);
        while (run.Strides < straight.Strides)
        {
            run.Advance();
            run = QuenchRun.Restore(problem, Tolerance, Waiting, run.Save(), ShortStrides);
        }

        Assert.True(run.TakesLongSteps);
        Assert.Equal(straight.Save(), run.Save());
    }

    [Fact]
    public void A_reading_does_not_depend_on_how_far_the_run_went()
    {
        QuenchHistory near = Solve(Ramp, 3).History;
        QuenchHistory far = QuenchHistory.FromBytes(Solve(Ramp, 12).History.ToBytes());

        Assert.Equal(near.CurveTimes(3), far.CurveTimes(3));
        Assert.All(near.CurveTimes(3), time => Assert.Equal(near.At(time), far.At(time)));
        Assert.Equal(near.FirstPassage(-1.2, until: 3), far.FirstPassage(-1.2, until: 3));
        Assert.Throws<ArgumentOutOfRangeException>(() => near.At(12));
    }

    [Fact]
    public void A_stride_ends_on_every_corner_however_close_they_are()
    {
        double[] times = [0, 0.3, Math.BitIncrement(0.3), 0.31, 0.31 + 1e-9, 0.9];
        var protocol = new Protocol([.. times.Select((time, k) => new Corner(time, k % 2, 3 * (k % 3)))]);
        var run = new QuenchRun(FromHot(Mixture.Pure(3), protocol), Tolerance);
        List<double> ends = [0];
        while (run.Time < 1 && run.Failure is null)
        {
            run.Advance();
            ends.Add(run.Short.Time);
        }

        Assert.Subset(ends.ToHashSet(), times.ToHashSet());
        Assert.InRange(run.History.At(1).EnergyError, 0, Tolerance);
    }

    [Fact]
    public void There_is_no_correlation_before_the_waiting_time()
    {
        QuenchHistory history = Solve(Ramp, 1, waitingTime: 0.5).History;

        Assert.Equal(double.NaN, history.At(0.49).C11);
        Assert.Equal(double.NaN, history.At(0.49).Chi11);
        Assert.Equal(history.At(0.5).Overlap, history.At(0.5 + 1e-9).C12, 1e-6);
        Assert.Equal(1, history.At(0.5 + 1e-9).C11, 1e-6);
    }

    [Fact]
    public void A_run_that_cannot_converge_says_so_and_keeps_its_readings()
    {
        var protocol = new Protocol([new Corner(1, 0.5, 0), new Corner(2, 1e300, 0)]);
        var run = new QuenchRun(FromHot(Mixture.Pure(3), protocol), Tolerance);
        run.AdvanceTo(2);

        Assert.Contains("converges", run.Failure);
        Assert.InRange(run.History.At(1).Energy, -1, 0);
    }

    [Fact]
    public void Short_steps_go_on_where_long_ones_fail()
    {
        // Between these corners there are no times for long steps to stand on.
        var protocol = new Protocol([new Corner(6, 3, 0), new Corner(Math.BitIncrement(6), 2, 0)]);
        QuenchProblem problem = FromHot(Mixture.Pure(2), protocol);
        QuenchRun run = Solve(problem, 5, shortStrides: 8);
        Assert.True(run.TakesLongSteps);

        run.AdvanceTo(7);

        Assert.False(run.TakesLongSteps);
        Assert.Equal(Solve(problem, 7).History.At(7).Energy, run.History.At(7).Energy, Tolerance);
    }

    [Fact]
    public void A_pulse_can_cancel()
    {
        var cancelled = new CancellationToken(canceled: true);
        var run = new QuenchRun(Ramp, Tolerance);

        Assert.Throws<OperationCanceledException>(() => run.AdvanceTo(1e9, cancelled.ThrowIfCancellationRequested));
    }

    [Fact]
    public void Bytes_that_are_not_its_state_are_refused()
    {
        byte[] state = Solve(Ramp, 0.2).Save();
        byte[] cutShort = state[..(state.Length / 2)];
        byte[] tooLong = [.. state, 0];
        byte[] otherVersion = [9, .. state[1..]];

        Assert.All(
            (byte[][])[[], cutShort, tooLong, otherVersion],
            bytes => Assert.Throws<InvalidDataException>(() => QuenchRun.Restore(Ramp, Tolerance, 0, bytes)));
        Assert.Throws<InvalidDataException>(() => QuenchRun.Restore(Ramp, Tolerance / 2, 0, state));
    }

    [Fact]
    public void A_start_that_is_no_liquid_is_refused()
    {
        QuenchProblem frozen = Ramp with { InitialTemperature = ThreePlusFour.DynamicalTemperature };

        Assert.Contains("not above T_d = 0.805", frozen.Fault);
        Assert.Throws<ArgumentException>(() => new QuenchRun(frozen, Tolerance));
    }

    [Theory]
    [InlineData(1, 0.5, 1, "must rise, but t = 1 follows t = 1")]
    [InlineData(-2, 0.5, 1, "at least 0")]
    [InlineData(2, -0.5, 1, "T must be")]
    [InlineData(2, 0.5, double.NaN, "gamma must be")]
    public void A_faulty_protocol_is_refused_with_the_cause(
        double time, double temperature, double gamma, string cause) =>
        Assert.Contains(cause, Protocol.Fault([new Corner(1, 0, 0), new Corner(time, temperature, gamma)]));

    [Fact]
    public void A_protocol_holds_its_values_before_and_after_its_corners()
    {
        var protocol = new Protocol([new Corner(1, 1, 4), new Corner(3, 0, 2), new Corner(5, 0, 2)]);

        Assert.Equal(new Corner(0.5, 1, 4), protocol.At(0.5));
        Assert.Equal(new Corner(2, 0.5, 3), protocol.At(2));
        Assert.Equal(new Corner(9, 0, 2), protocol.At(9));
        Assert.Equal(double.PositiveInfinity, protocol.NextCorner(3));
        Assert.Equal(Protocol.Constant(1, 2).Corners, Protocol.Ramp(1, 2, 1, 2, time: 7).Corners);
    }
}
