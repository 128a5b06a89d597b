namespace IoCluster.Sweeps.Solvers;

/// <summary>The solvers that a program offers. The first model is the default, and so is the first method of each.</summary>
internal sealed class Catalog(IReadOnlyList<SolverKind> kinds)
{
    public static Catalog BuiltIn { get; } = new(
    [
    ]);

    public IReadOnlyList<SolverKind> Kinds { get; } = kinds;
}
