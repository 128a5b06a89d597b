using IoCluster.Physics.Quench;
using static IoCluster.Physics.Tests.Quench.Quenches;

namespace IoCluster.Physics.Tests.Quench;

/// <summary>The error that a quench's history is given, for steps whose energy is known.</summary>
public class RecorderTests
{
    private readonly Recorder _recorder = new(
        new QuenchEquations(FromHot(Mixture.Pure(3), Protocol.Constant(0, 0))), Tolerance, new QuenchHistory(0, 0));

    [Fact]
    public void Two_solutions_that_meet_by_chance_keep_the_error_from_before()
    {
        _recorder.Record([Step(0, 1, _ => -1)], distance: 4e-7);
        _recorder.Record([Step(1, 2, _ => -1)], distance: 0);

        Check.Close(4e-7, _recorder.History.At(0.5).EnergyError, 1e-6);
        Check.Close(2e-7, _recorder.History.At(1.5).EnergyError, 1e-6);
    }

    [Fact]
    public void What_is_lost_in_joining_steps_is_in_the_error()
    {
        // One polynomial cannot follow this kink, but it is slight enough for the two steps to be joined.
        static double Energy(double time) => -1 + (1e-7 * Math.Abs(time - 1));
        _recorder.Record([Step(0, 1, Energy), Step(1, 2, Energy)], distance: 0);

        QuenchReading atKink = _recorder.History.At(1);
        Assert.InRange(Math.Abs(atKink.Energy - Energy(1)), 1e-9, atKink.EnergyError);
    }

    private static Piece Step(double start, double end, Func<double, double> energy) =>
        Piece.Of(start, end, time => default(QuenchReading) with { Energy1 = energy(time), Energy2 = energy(time) });
}
