namespace IoCluster.Sweeps.Solvers;

/// <summary>A numeric column of a table.</summary>
internal sealed record Column(string Name, bool Whole = false);
