namespace IoCluster.Sweeps.Solvers;

/// <summary>A fault of some settings, and the options with which a sweep is computed again without it.</summary>
internal sealed record Caveat(string Fault, string[] Remedy);
