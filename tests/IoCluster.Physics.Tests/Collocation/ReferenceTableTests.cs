using IoCluster.Tests;

namespace IoCluster.Physics.Tests.Collocation;

public class ReferenceTableTests
{
    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    [InlineData(1e-8)]
    [InlineData(1e-11)]
    public void Every_relaxation_time_and_peak_is_right(double tolerance)
    {
        var solver = new PSpinSolver(new PSpinOptions { Tolerance = tolerance });
        Assert.All(Reference.Rows("tau_alpha.csv"), row =>
        {
            PSpinResult result = solver.Point((int)row["p"], row["T"], row["gamma"]);
            Check.Close(row["plateau"], result.Plateau, 1e-10);
            Check.Close(row["c12_peak"], result.C12Peak, 1e-6);
            Check.Close(row["t_peak"], result.PeakTime, 1e-4);
            if (double.IsInfinity(row["tau_alpha"]))
            {
                Assert.Equal((Status.Frozen, double.PositiveInfinity), (result.Status, result.TauAlpha));
                return;
            }

            // The table is good to 1e-11.
            double epsilon = PSpin.Epsilon((int)row["p"], row["T"]);
            Check.Close(row["tau_alpha"], result.TauAlpha, Math.Max(tolerance, 2e-14 / epsilon) + 1e-11);
            Check.Close(row["tau_alpha"], result.TauAlpha, (result.TauAlphaError / result.TauAlpha) + 1e-11);
            bool isLostInRounding = result.Status == Status.Inexact && tolerance * epsilon < 1e-15;
            Assert.True(result.Status == Status.Ok || isLostInRounding, result.Message);
        });
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-8)]
    [InlineData(1e-11)]
    public void Every_mixed_model_is_right(double tolerance)
    {
        var solver = new PSpinSolver(new PSpinOptions { Tolerance = tolerance });
        Assert.All(Reference.Rows("mixed.csv"), row =>
        {
            Mixture model = Mixtures.OfRow(row);
            PSpinResult result = solver.Point(model, row["T"], row["gamma"]);
            bool isFrozen = double.IsInfinity(row["tau_alpha"]);
            bool blamesRounding = tolerance < 1e-10 && result.Message.StartsWith("rounding", StringComparison.Ordinal);
            Status sound = blamesRounding ? Status.Inexact : Check.Sound(model, row["T"]);
            Assert.Equal(isFrozen ? Status.Frozen : sound, result.Status);
            Check.Close(row["tau_alpha"], result.TauAlpha, tolerance + 1e-11);
            Check.Close(row["plateau"], result.Plateau, 1e-10);
            Check.Close(row["tau_alpha"], result.TauAlpha, (result.TauAlphaError / result.TauAlpha) + 1e-11);
        });
    }

    /// <summary>The table is good to 1e-9.</summary>
    [Fact]
    public void Every_number_of_copies_is_right()
    {
        var solver = new PSpinSolver();
        Assert.All(Reference.Rows("copies.csv"), row =>
        {
            PSpinResult result = solver.Point(Mixture.Pure((int)row["p"]), row["T"], row["gamma"], (int)row["copies"]);
            Assert.Equal(Status.Ok, result.Status);
            Check.Close(row["tau_alpha"], result.TauAlpha, (result.TauAlphaError / result.TauAlpha) + 1e-9);
        });
    }

    [Fact]
    public void Every_full_decay_is_right()
    {
        var solver = new PSpinSolver(new PSpinOptions { UntilDecay = true });
        Assert.All(Reference.Rows("full_decay.csv"), row =>
        {
            PSpinResult result = solver.Point((int)row["p"], row["T"], row["gamma"]);
            Assert.Equal(Status.Ok, result.Status);
            Check.Close(row["tau_alpha"], result.TauAlpha, 1e-8);
            Check.Close(row["tau_last"], result.TauLast, 1e-6);
            Check.Close(row["tau_int"], result.TauIntegrated, 1e-6);
        });
    }

    [Fact]
    public void Every_curve_is_right_to_the_tolerance()
    {
        var solver = new PSpinSolver();
        var points = Reference.Rows("curves.csv").GroupBy(row => (P: (int)row["p"], T: row["T"], Gamma: row["gamma"]));
        Assert.All(points, rows =>
        {
            IReadOnlyList<Correlation> curve =
                solver.Curve(rows.Key.P, rows.Key.T, rows.Key.Gamma, [.. rows.Select(row => row["t"])]);
            Assert.All(rows.Zip(curve), pair =>
            {
                Assert.Equal(pair.First["C11"], pair.Second.C11, 1e-8);
                Assert.Equal(pair.First["C12"], pair.Second.C12, 1e-8);
                Assert.Equal(pair.First["C21"], pair.Second.C21, 1e-8);
            });
        });
    }

    /// <summary>Each row of the curves on which C₁₁ has only fallen so far is a threshold with its τ_α.</summary>
    [Fact]
    public void The_curves_give_the_times_of_other_thresholds_above_and_below_the_transition()
    {
        static bool HasOnlyFallen(double p, double temperature, double t)
        {
            bool isLateOnFrozenCurve = p == 3 && temperature == 0.55 && t > 1;
            bool isLateOnHotCurve = temperature >= 5 && t > 0.03;
            return !isLateOnFrozenCurve && !isLateOnHotCurve;
        }

        var rows = Reference.Rows("curves.csv")
            .Where(row => row["C11"] is <= 0.99 and >= 0.01)
            .Where(row => HasOnlyFallen(row["p"], row["T"], row["t"]))
            .ToList();
        Assert.True(rows.Count > 50);
        Assert.All(rows, row =>
        {
            var solver = new PSpinSolver(new PSpinOptions { Threshold = row["C11"] });
            PSpinResult result = solver.Point((int)row["p"], row["T"], row["gamma"]);
            Assert.Equal(Check.Sound((int)row["p"], row["T"]), result.Status);
            Check.Close(row["t"], result.TauAlpha, 1e-8);
        });
    }
}
