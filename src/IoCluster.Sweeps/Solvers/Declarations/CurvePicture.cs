namespace IoCluster.Sweeps.Solvers;

/// <summary>A picture of a sweep that has a curve for each point, drawn from the point's functions of time.</summary>
/// <param name="Name">The value of <c>plot --kind</c>, and the name of its file.</param>
/// <param name="X">The curve column on the horizontal axis.</param>
/// <param name="Y">The curve columns whose mean is on the vertical axis.</param>
/// <param name="Label">What that mean is called.</param>
internal sealed record CurvePicture(string Name, string X, IReadOnlyList<string> Y, string Label)
{
    /// <summary>True if it shows functions of two times, the earlier of which is the waiting time.</summary>
    public bool HasWaitingTime { get; init; }

    /// <summary>For a point, a straight line to compare its curve with, or null.</summary>
    public Func<double[], StraightLine?> Guide { get; init; } = _ => null;
}

/// <summary>The line y = intercept + slope · x.</summary>
internal sealed record StraightLine(string Label, double Intercept, double Slope);
