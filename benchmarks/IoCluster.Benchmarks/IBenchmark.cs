namespace IoCluster.Benchmarks;

/// <summary>
/// A measurement that prints its figures. Machines are noisy, so each claim is a ratio of times taken side by side.
/// </summary>
internal interface IBenchmark
{
    /// <summary>The word that picks it on the command line.</summary>
    string Name { get; }

    Task RunAsync(string[] args);
}
