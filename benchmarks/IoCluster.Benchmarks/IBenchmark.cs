namespace IoCluster.Benchmarks;

/// <summary>
/// A measurement that prints its figures. Machines are noisy, so each claim is a ratio taken within one run.
/// </summary>
internal interface IBenchmark
{
    /// <summary>The word that picks it on the command line.</summary>
    string Name { get; }

    Task RunAsync(string[] args);
}
