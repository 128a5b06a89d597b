using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>
/// One machine's view of the folder <c>server</c> in a lab. Each view keeps its file locks to itself, as a node of
/// BeeGFS does.
/// </summary>
internal sealed class Mount(Lab lab, string name, Tool daemon) : IDisposable
{
    /// <summary>The process that serves the view. To stop it is like a reboot of the file server.</summary>
    public Tool Daemon => daemon;

    public static async Task<Mount> OpenAsync(Lab lab, string name)
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Mounting needs root on Linux.");
        Directory.CreateDirectory(lab.In("server"));
        Directory.CreateDirectory(lab.In(name));
        Tool daemon = lab.Start([Programs.Require("bindfs"), "-f", "server", name]);
        await Wait.UntilAsync(() => File.ReadAllText("/proc/mounts").Contains($" {lab.In(name)} "), daemon);
        return new Mount(lab, name, daemon);
    }

    public void Dispose()
    {
        daemon.Signal("CONT");
        Programs.Run("umount", "--lazy", lab.In(name));
    }
}
