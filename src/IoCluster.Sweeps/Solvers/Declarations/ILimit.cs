namespace IoCluster.Sweeps.Solvers;

/// <summary>What a solver's results tend to as one axis goes to infinity. Pictures show it beside them.</summary>
internal interface ILimit
{
    /// <summary>The axis.</summary>
    string Axis { get; }

    /// <summary>The limit of a column, or NaN where it has none that is known.</summary>
    double ValueAt(double[] point, string column);

    /// <summary>The limits of the first of the solver's curve columns, a line for each time, or no lines.</summary>
    IReadOnlyList<double[]> Curves(double[] point, IReadOnlyList<double> times);
}
