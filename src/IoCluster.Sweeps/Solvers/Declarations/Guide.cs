namespace IoCluster.Sweeps.Solvers;

/// <summary>A law to compare a column with, when that column is drawn against this axis.</summary>
internal sealed record Guide(string Label, string Axis, string Column, Func<double, double> At)
{
    /// <summary>The one value of another axis at which the law is meant, if a sweep gives that axis.</summary>
    public (string Axis, double Value)? OnlyAt { get; init; }
}
