namespace IoCluster.Sweeps.Solvers;

/// <summary>What a solver's results tend to as one axis goes to infinity. Pictures show it beside them.</summary>
internal interface ILimit
{
    /// <summary>The name of the axis that goes to infinity.</summary>
    string Axis { get; }

    /// <summary>The limit of a column, or NaN where it has none that is known.</summary>
    double ValueAt(double[] point, string column);

    /// <summary>
    /// The limits of the solver's first few curve columns, with a line for each time. There are no lines if the point
    /// has no known limit.
    /// </summary>
    IReadOnlyList<double[]> Curves(double[] point, IReadOnlyList<double> times);
}
