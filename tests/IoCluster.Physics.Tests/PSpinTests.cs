using IoCluster.Tests;

namespace IoCluster.Physics.Tests;

public class PSpinTests
{
    [Fact]
    public void The_dynamical_temperature_is_the_closed_form_rounded_once()
    {
        Assert.Equal(1, PSpin.DynamicalTemperature(2));
        Assert.Equal(Math.Sqrt(3.0 / 8), PSpin.DynamicalTemperature(3));
        Assert.Equal(0.5443310540, PSpin.DynamicalTemperature(4), 1e-10);
        Assert.Equal(0.5134898977, PSpin.DynamicalTemperature(5), 1e-10);
    }

    [Fact]
    public void The_plateau_matches_the_reference_table()
    {
        Assert.All(Reference.Rows("tau_alpha.csv"), row =>
            Assert.Equal(row["plateau"], PSpin.Plateau((int)row["p"], row["T"]), 1e-10 * row["plateau"]));
    }
}
