using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(WaitersFirst))]

namespace IoCluster.Cli.Tests.Harness;

/// <summary>
/// Begins with the tests that wait out real time-outs, or that run one after another in a browser. Begun last, they
/// would keep the test suite going for minutes with idle cores.
/// </summary>
internal sealed class WaitersFirst : ITestCollectionOrderer
{
    /// <summary>Parts of the collections' names. A class that names no collection is one of its own.</summary>
    private static readonly string[] Longest =
        ["Soak", "browser", ".Queueing.", ".Cluster.", ".Folders.", ".Dashboard.", ".Python."];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderBy(collection => RankOf(collection.TestCollectionDisplayName))];

    private static int RankOf(string name) =>
        Longest.TakeWhile(part => !name.Contains(part, StringComparison.Ordinal)).Count();
}
