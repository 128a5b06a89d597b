using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A part of a file's name that says which process made the file: its machine, its number there, and random digits.
/// With it, what a killed process left can be told from what a live one is using.
/// </summary>
internal static class ProcessMark
{
    private static readonly string Machine = IdentifyMachine();

    /// <summary>A mark of this process that no other file has. It has no dot in it.</summary>
    public static string New() =>
        $"{Machine}-{Environment.ProcessId}-{Random.Shared.Next():x8}";

    /// <summary>True only if that is certain, which it never is of a process on another machine.</summary>
    public static bool HasEnded(string mark)
    {
        if (mark.Split('-') is not [var machine, var number, _] || machine != Machine
            || !int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int id))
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

    /// <summary>Machines can share a name, and a container numbers its processes for itself. Linux tells them apart.</summary>
    private static string IdentifyMachine()
    {
        const string Boot = "/proc/sys/kernel/random/boot_id";
        string identity = Environment.MachineName;
        if (File.Exists(Boot))
        {
            identity += File.ReadAllText(Boot) + new FileInfo("/proc/self/ns/pid").LinkTarget;
        }

        return $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(identity)):x16}";
    }
}
