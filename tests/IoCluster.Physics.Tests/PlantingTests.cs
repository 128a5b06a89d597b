using IoCluster.Physics.Decimation;

namespace IoCluster.Physics.Tests;

public class PlantingTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(20)]
    public void A_sound_result_is_ok_down_to_the_static_transition_and_planted_below_it(int p)
    {
        var solver = new PSpinSolver(new PSpinOptions { Threshold = 0.99 });
        PSpinResult at = solver.Point(p, PSpin.StaticTemperature(p), 1);
        PSpinResult below = solver.Point(p, Math.BitDecrement(PSpin.StaticTemperature(p)), 1);

        Assert.Equal((Status.Ok, ""), (at.Status, at.Message));
        Assert.Equal((Status.Planted, Planting.Note), (below.Status, below.Message));
        Check.Close(at.TauAlpha, below.TauAlpha, 1e-8);
    }

    [Fact]
    public void Any_other_status_stays_and_its_message_gains_the_note()
    {
        PSpinResult frozen = new PSpinSolver().Point(3, 0.55, 1);
        PSpinResult stopped = new PSpinSolver(new PSpinOptions { TimeLimit = 1 }).Point(2, 0.85, 0);

        Assert.Equal((Status.Frozen, Planting.Note), (frozen.Status, frozen.Message));
        Assert.Equal(Status.Unfinished, stopped.Status);
        Assert.Equal(
            $"the time limit came at t = 1, before C11 fell to the threshold; {Planting.Note}", stopped.Message);
        Assert.Empty(new PSpinSolver().Point(3, 0.6, 1).Message);
    }

    [Theory]
    [InlineData(2, 0.85, 0, Status.Planted)]
    [InlineData(2, 0.4, 0, Status.Frozen)]
    [InlineData(3, 0.58, 100, Status.Unstable)]
    public void Decimation_is_marked_likewise(int p, double temperature, double gamma, Status status)
    {
        DecimationResult result =
            DecimationResult.Solve(new FullEquations(p, temperature, gamma), new DecimationSettings(512));

        Assert.Equal(status, result.Status);
        Assert.EndsWith(Planting.Note, result.Message, StringComparison.Ordinal);
    }
}
