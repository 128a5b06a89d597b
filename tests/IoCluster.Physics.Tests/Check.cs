namespace IoCluster.Physics.Tests;

internal static class Check
{
    /// <summary>Asserts a relative distance. NaN matches only NaN, and an infinity only itself.</summary>
    public static void Close(double expected, double actual, double relative)
    {
        bool isNear = double.IsFinite(expected) && Math.Abs(actual - expected) <= relative * Math.Abs(expected);
        string complaint = FormattableString.Invariant(
            $"{actual} is not within {relative:G2} of {expected}: it is off by {(actual / expected) - 1:G2}");
        Assert.True(expected.Equals(actual) || isNear, complaint);
    }

    /// <summary>The status of a point that is within the tolerance.</summary>
    public static Status Sound(Mixture model, double temperature) =>
        temperature < model.StaticTemperature ? Status.Planted : Status.Ok;

    public static Status Sound(int p, double temperature) => Sound(Mixture.Pure(p), temperature);

    public static PSpinResult Point(
        this PSpinSolver solver, Mixture model, double temperature, double gamma, int copies = 2) =>
        solver.Solve(model, temperature, gamma, copies, TestContext.Current.CancellationToken);

    public static IReadOnlyList<Correlation> Curve(
        this PSpinSolver solver, Mixture model, double temperature, double gamma, double[]? times, int copies = 2) =>
        solver.Curves(model, temperature, gamma, times, copies, TestContext.Current.CancellationToken);

    public static PSpinResult Point(this PSpinSolver solver, int p, double temperature, double gamma) =>
        solver.Solve(p, temperature, gamma, TestContext.Current.CancellationToken);

    public static IReadOnlyList<Correlation> Curve(
        this PSpinSolver solver, int p, double temperature, double gamma, double[]? times) =>
        solver.Curves(p, temperature, gamma, times, TestContext.Current.CancellationToken);
}
