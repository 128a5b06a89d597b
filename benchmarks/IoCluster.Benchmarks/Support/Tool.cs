namespace IoCluster.Benchmarks.Support;

/// <summary>A build of the tool that a benchmark can run.</summary>
internal sealed record Tool(string Name, string Program)
{
    /// <summary>
    /// The installed tool that IOCLUSTER names. Without that it is the one that was built along with the benchmarks,
    /// which is not compiled ahead of time and so starts more slowly.
    /// </summary>
    public static Tool Current { get; } = new(
        "this build",
        Environment.GetEnvironmentVariable("IOCLUSTER") ?? Path.Combine(AppContext.BaseDirectory, "iocluster"));

    /// <summary>The current tool, and before it the one that RIVAL names, if any: an earlier release, say.</summary>
    public static Tool[] All { get; } = Environment.GetEnvironmentVariable("RIVAL") is { Length: > 0 } rival
        ? [new("the rival", rival), Current]
        : [Current];
}
