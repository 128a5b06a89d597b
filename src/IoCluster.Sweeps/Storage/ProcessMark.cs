using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A word in a file's name that says which process made the file. With it, what a killed process left can be told from
/// what a live one is using.
/// </summary>
internal static class ProcessMark
{
    private const string BootFile = "/proc/sys/kernel/random/boot_id";

    private static readonly string Machine = Hash(Environment.MachineName);

    /// <summary>Linux draws a new id at each boot, so this also tells apart two machines of one name.</summary>
    private static readonly string Boot = Hash(File.Exists(BootFile) ? File.ReadAllText(BootFile) : "");

    /// <summary>A container numbers its processes for itself.</summary>
    private static readonly string Container = Hash(new FileInfo("/proc/self/ns/pid").LinkTarget ?? "");

    /// <summary>The prefix of the marks of all processes that this one can look up by number.</summary>
    private static readonly string Here = $"{Machine}-{Boot}-{Container}-";

    /// <summary>A mark of this process that no other file has. It has no dot in it.</summary>
    public static string New() => $"{Here}{Environment.ProcessId}-{Random.Shared.Next():x8}";

    /// <summary>Whether the process has surely ended. It is false for one on another machine.</summary>
    public static bool HasEnded(string mark)
    {
        if (!mark.StartsWith(Here, StringComparison.Ordinal))
        {
            return false;
        }

        string process = mark[Here.Length..].Split('-')[0];
        if (!int.TryParse(process, CultureInfo.InvariantCulture, out int id))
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
    /// Whether it is from before this machine's last boot, or else from another machine of its name.
    /// </summary>
    public static bool IsOfAnotherBoot(string mark)
    {
        string[] fields = mark.Split('-');
        return fields.Length >= 2 && fields[0] == Machine && fields[1] != Boot;
    }

    private static string Hash(string text) => $"{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(text)):x8}";
}
