using System.Globalization;

namespace IoCluster.Cluster.Lending;

/// <summary>How much memory this process may use.</summary>
internal static class MachineMemory
{
    private const string LimitsFile = "/proc/self/limits";
    private const string UseFile = "/proc/self/status";

    /// <summary>The runtime has set aside more than this for its heap, so small points fit under any limit.</summary>
    private const long Least = 32L << 20;

    /// <summary>The least that the machine, the control group, the heap's limit and ulimit allow.</summary>
    public static long Usable()
    {
        // The runtime knows of the first three.
        long usable = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (File.Exists(LimitsFile))
        {
            usable = Math.Min(usable, LeftUnder(limit: "Max address space", use: "VmSize:"));
            usable = Math.Min(usable, LeftUnder(limit: "Max data size", use: "VmData:"));
        }

        return usable;
    }

    private static long LeftUnder(string limit, string use)
    {
        if (NumberAfter(limit, LimitsFile) is not { } allowedBytes)
        {
            return long.MaxValue;
        }

        long usedBytes = 1024 * (NumberAfter(use, UseFile) ?? 0);
        return Math.Max(allowedBytes - usedBytes, Least);
    }

    /// <summary>The first number in the line with this label, or null if that says "unlimited".</summary>
    private static long? NumberAfter(string label, string file)
    {
        string? line = File.ReadLines(file).FirstOrDefault(each => each.StartsWith(label, StringComparison.Ordinal));
        string? word = line?[label.Length..].TrimStart().Split(' ')[0];
        return long.TryParse(word, CultureInfo.InvariantCulture, out long number) ? number : null;
    }
}
