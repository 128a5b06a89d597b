using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A part of a file's name that says which process made the file. With it, what a killed process left can be told from
/// what a live one is using.
/// </summary>
internal static class ProcessMark
{
    private const string BootFile = "/proc/sys/kernel/random/boot_id";

    private static readonly string Machine = Hash(Environment.MachineName);

    /// <summary>Linux has a new one after each start, so it also tells apart two machines of one name.</summary>
    private static readonly string Boot = Hash(File.Exists(BootFile) ? File.ReadAllText(BootFile) : "");

    /// <summary>A container numbers its processes for itself.</summary>
    private static readonly string Container = Hash(new FileInfo("/proc/self/ns/pid").LinkTarget ?? "");

    /// <summary>A mark of this process that no other file has. It has no dot in it.</summary>
    public static string New() => $"{Machine}-{Boot}-{Container}-{Environment.ProcessId}-{Random.Shared.Next():x8}";

    /// <summary>True only if that is certain, which it never is of a process on another machine.</summary>
    public static bool HasEnded(string mark)
    {
        bool isFromHere = mark.StartsWith($"{Machine}-{Boot}-{Container}-", StringComparison.Ordinal);
        if (!isFromHere || !int.TryParse(mark.Split('-')[3], CultureInfo.InvariantCulture, out int id))
        {
            return false;
        }

        try
        {
            Process.GetProcessById(id).Dispose();
            return false;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    /// <summary>
    /// Whether it is from before this machine's last start, or else from another machine of its name.
    /// </summary>
    public static bool IsOfAnotherBoot(string mark) =>
        mark.Split('-') is [var machine, var boot, ..] && machine == Machine && boot != Boot;

    private static string Hash(string text) => $"{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(text)):x8}";
}
