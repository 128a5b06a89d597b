using System.Globalization;

namespace IoCluster.Cli;

/// <summary>How much memory this process may use.</summary>
internal static class MachineMemory
{
    private const string UseFile = "/proc/self/status";

    /// <summary>The runtime has set aside more than this for its heap, so small points fit under any limit.</summary>
    private const long Least = 32L << 20;

    /// <summary>The least that the machine, the control group, the heap's limit and ulimit allow.</summary>
    public static long Usable()
    {
        // The runtime knows of the first three.
        long forHeap = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        long addressSpace = LeftUnder(Limits.AddressSpace, labelOfUse: "VmSize:");
        long dataSize = LeftUnder(Limits.DataSize, labelOfUse: "VmData:");
        return Math.Min(forHeap, Math.Min(addressSpace, dataSize));
    }

    private static long LeftUnder(ulong limit, string labelOfUse) =>
        limit > long.MaxValue ? long.MaxValue : Math.Max((long)limit - BytesInUse(labelOfUse), Least);

    /// <summary>Reads a line such as "VmSize: 1024 kB". It is zero if there is none.</summary>
    private static long BytesInUse(string label)
    {
        IEnumerable<string> lines = File.Exists(UseFile) ? File.ReadLines(UseFile) : [];
        string? line = lines.FirstOrDefault(each => each.StartsWith(label, StringComparison.Ordinal));
        string? number = line?[label.Length..].TrimStart().Split(' ')[0];
        return long.TryParse(number, CultureInfo.InvariantCulture, out long kibibytes) ? 1024 * kibibytes : 0;
    }
}
