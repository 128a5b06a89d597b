using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace IoCluster.Cluster.Lending;

/// <summary>Makes a worker give way to whatever the machine's owner runs.</summary>
internal static class Priority
{
    /// <summary>The highest niceness on macOS. Linux ends at 19, and takes this for that.</summary>
    private const int Nicest = 20;

    /// <summary>The C library's PRIO_PROCESS, which on Linux names a thread.</summary>
    private const int ByProcess = 0;

    /// <summary>To the C library, the process number 0 means the caller.</summary>
    private const int Self = 0;

    /// <summary>
    /// Gives every thread of this process the lowest CPU priority, and so every thread that they start.
    /// </summary>
    /// <exception cref="Win32Exception">The system refused.</exception>
    public static void Lower()
    {
        if (OperatingSystem.IsWindows())
        {
            using var self = Process.GetCurrentProcess();
            self.PriorityClass = ProcessPriorityClass.Idle;
            return;
        }

        if (SetPriority(ByProcess, Self, Nicest) != 0)
        {
            throw new Win32Exception(Marshal.GetLastPInvokeError());
        }

        if (OperatingSystem.IsLinux() && Directory.Exists("/proc/self/task"))
        {
            LowerOtherThreads();
            LowerOwnSession();
        }
    }

    /// <summary>
    /// On Linux each thread has its own niceness. One may start another meanwhile, hence the repeats.
    /// </summary>
    private static void LowerOtherThreads()
    {
        HashSet<string> lowered = [];
        string[] newThreads;
        do
        {
            newThreads = [.. Directory.GetDirectories("/proc/self/task").Except(lowered)];
            foreach (string thread in newThreads)
            {
                // It fails only for a thread that has just ended.
                int id = int.Parse(Path.GetFileName(thread), CultureInfo.InvariantCulture);
                _ = SetPriority(ByProcess, id, Nicest);
                lowered.Add(thread);
            }
        }
        while (newThreads.Length > 0);
    }

    /// <summary>
    /// Desktop kernels share the processor among sessions first, and heed niceness only within each. A worker that
    /// leads its session lowers that too. One that was started from a shell does not, since the shell would stay slow
    /// afterwards.
    /// </summary>
    private static void LowerOwnSession()
    {
        try
        {
            if (GetSession(Self) == Environment.ProcessId)
            {
                using var group =
                    new FileStream("/proc/self/autogroup", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
                group.Write("19"u8);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // This kernel does not group by session.
        }
    }

    [DllImport("libc", EntryPoint = "setpriority", SetLastError = true)]
    private static extern int SetPriority(int which, int who, int niceness);

    [DllImport("libc", EntryPoint = "getsid")]
    private static extern int GetSession(int process);
}
