using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Tests.Collocation;

public unsafe class CarriedErrorTests
{
    [Fact]
    public void A_smooth_panel_has_the_error_of_rough_ones_before_it_and_they_are_blamed()
    {
        const int Count = 4;
        const double Tail = 1e-3;
        const double Time = 3.5;

        // As in a march, an empty panel stands before t = 0.
        Panel* panels = stackalloc Panel[Count + 1];
        panels[0] = default;
        for (int i = 1; i <= Count; i++)
        {
            panels[i] = new Panel { Index = i - 1, Width = 1, Tail = Tail, Spread = 1, Previous = panels + i - 1 };
            panels[i - 1].Next = panels + i;
        }

        Panel* smooth = panels + Count;
        smooth->Tail = 0;

        // Each earlier panel hands on at least its tail times that of C at the lag.
        double error = Crossing.LocalError(smooth, Time);
        Assert.InRange(error, (Count - 1) * Tail * Tail, double.MaxValue);
        Assert.Equal(0, Crossing.Blame(smooth, Time, allowed: Tail * Tail)->Index);
    }
}
