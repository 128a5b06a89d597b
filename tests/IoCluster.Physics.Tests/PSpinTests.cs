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
    public void The_static_temperature_is_the_maximum_that_defines_it()
    {
        Assert.Equal(1, PSpin.StaticTemperature(2));
        Assert.Equal(0.586054, PSpin.StaticTemperature(3), 5e-7);
        Assert.Equal(0.503039, PSpin.StaticTemperature(4), 5e-7);
        Assert.Equal(0.461480, PSpin.StaticTemperature(5), 5e-7);
        Assert.All(Enumerable.Range(3, PSpin.MaxP - 2), p =>
        {
            double highest = Enumerable.Range(1, 20_000).Select(i => 1 - Math.Exp(-i / 2000.0))
                .Max(q => Math.Pow(q, p) / (2 * (-q - Math.Log(1 - q))));
            Check.Close(Math.Sqrt(highest), PSpin.StaticTemperature(p), 1e-7);
            Assert.True(PSpin.StaticTemperature(p) < PSpin.DynamicalTemperature(p));
        });
    }

    [Fact]
    public void The_plateau_matches_the_reference_table()
    {
        Assert.All(Reference.Rows("tau_alpha.csv"), row =>
            Assert.Equal(row["plateau"], PSpin.Plateau((int)row["p"], row["T"]), 1e-10 * row["plateau"]));
    }
}
