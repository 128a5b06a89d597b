namespace IoCluster.Sweeps.Solvers;

/// <summary>What a solver declares about itself before it has any settings.</summary>
/// <param name="Model">The value of <c>--model</c>.</param>
/// <param name="Method">The value of <c>--method</c>.</param>
/// <param name="Revision">Rises only when earlier results were wrong, so that they are computed again.</param>
/// <param name="Axes">The coordinates of a point, the slowest first. γ is the last.</param>
/// <param name="Settings">Everything else that it takes.</param>
/// <param name="Create">Makes a solver for one thread. It throws an InputException if the settings do not go together.</param>
/// <param name="Probe">The point that a joining worker must get right.</param>
internal sealed record SolverKind(
    string Model,
    string Method,
    int Revision,
    IReadOnlyList<Axis> Axes,
    IReadOnlyList<Setting> Settings,
    Func<SolverSetup, Solver> Create,
    Probe Probe)
{
    public string Name => $"{Model}/{Method}";

    /// <summary>The axes, each followed by its other scale, and the settings.</summary>
    public IEnumerable<Parameter> Parameters =>
        Axes.SelectMany(axis => axis.Alternative is { } scale ? new Parameter[] { axis, scale } : [axis]).Concat(Settings);
}

/// <summary>
/// A point whose first part takes a fraction of a second under the default settings. A joining worker and the coordinator
/// both compute it, and each value must agree within <c>Tolerance · (1 + |value|)</c>.
/// </summary>
internal sealed record Probe(double[] Point, double Tolerance);
