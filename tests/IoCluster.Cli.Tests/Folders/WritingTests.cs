using System.Runtime.Versioning;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Files that are written over others.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class WritingTests : IDisposable
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly Lab _lab = new();

    public WritingTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux's links, modes and strace.");

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task An_export_that_fails_only_at_the_sync_keeps_the_old_file()
    {
        _lab.CopySample("1/oscillator", "run");
        _lab.Write("table.csv", "old");

        Tool export = await ExportWith("error=EDQUOT").ExitsWithAsync(1);

        Assert.Contains("table.csv could not be written: Disk quota exceeded", export.Error);
        Assert.Equal("old", _lab.Read("table.csv"));
        Assert.Empty(Directory.GetFiles(_lab.Folder, ".*"));
    }

    [Fact]
    public async Task An_export_that_fails_only_at_the_close_keeps_the_old_file()
    {
        _lab.CopySample("1/oscillator", "run");
        _lab.Write("table.csv", "old");

        // The scratch file's name is not known ahead, so a second strace takes over while the export is stopped.
        Tool export = ExportWith("signal=STOP");
        await Wait.UntilAsync(() => File.Exists(_lab.In("trace")) && _lab.Read("trace").Contains("stopped by"), export);
        string Tracer() =>
            File.ReadLines($"/proc/{export.Id}/status").Single(line => line.Contains("TracerPid")).Split('\t')[1];
        Programs.Run("sh", "-c", $"kill -KILL {Tracer()}");
        await Wait.UntilAsync(() => Tracer() == "0", export);
        string scratch = Assert.Single(Directory.GetFiles(_lab.Folder, ".*"));
        Tool second =
            _lab.Start(["strace", "-f", "-p", $"{export.Id}", "-P", scratch, "-e", "inject=close:error=ENOSPC"]);
        await second.SaysAsync("attached");
        export.Signal("CONT");

        Assert.Contains("table.csv could not be written: No space left", (await export.ExitsWithAsync(1)).Error);
        Assert.Equal("old", _lab.Read("table.csv"));
    }

    [Fact]
    public async Task A_private_table_behind_a_link_stays_private_and_behind_it_when_the_sweep_changes()
    {
        _lab.CopySample("1/oscillator", "run");
        File.Move(_lab.In("run/results.csv"), _lab.In("table.csv"));
        File.SetUnixFileMode(_lab.In("table.csv"), Private);
        File.CreateSymbolicLink(_lab.In("run/results.csv"), "../table.csv");
        string mine = $"# My own file\n{_lab.Read("run/sweep.toml")}";
        _lab.Write("mine.toml", mine);
        File.Delete(_lab.In("run/sweep.toml"));
        File.CreateSymbolicLink(_lab.In("run/sweep.toml"), "../mine.toml");
        Directory.CreateDirectory(_lab.In("links"));
        Directory.CreateSymbolicLink(_lab.In("links/latest"), "../run");

        await _lab.RunAsync("sweep links/latest --gamma 1,2,3");

        Assert.Equal("../table.csv", new FileInfo(_lab.In("run/results.csv")).LinkTarget);
        Assert.Equal(3, CsvText.Rows(_lab.Read("table.csv")).Count);
        Assert.Equal(Private, File.GetUnixFileMode(_lab.In("table.csv")));
        Assert.Equal(mine, _lab.Read("mine.toml"));
    }

    [Fact]
    public async Task A_mode_that_the_umask_would_narrow_is_kept_and_a_pipe_is_written_to()
    {
        const UnixFileMode Shared = Private | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
        _lab.Write("shared.csv", "");
        File.SetUnixFileMode(_lab.In("shared.csv"), Shared);
        AtomicFile.WriteText(_lab.In("shared.csv"), "new");
        Assert.Equal(Shared, File.GetUnixFileMode(_lab.In("shared.csv")));

        Programs.Run("mkfifo", _lab.In("pipe"));
        File.CreateSymbolicLink(_lab.In("piped.csv"), "pipe");
        Tool reader = _lab.Start(["cat", "pipe"]);
        AtomicFile.WriteText(_lab.In("piped.csv"), "through");
        Assert.Equal("through", (await reader.ExitsWithAsync(0)).Output);
    }

    [Fact]
    public async Task What_a_killed_export_left_goes_with_the_next_file_and_a_live_one_is_left_alone()
    {
        _lab.CopySample("1/oscillator", "run");
        Tool export = ExportWith("signal=STOP");
        string[] Scratch() => Directory.GetFiles(_lab.Folder, ".*");
        await Wait.UntilAsync(() => Scratch().Length > 0, export);

        AtomicFile.WriteText(_lab.In("other.csv"), "");
        Assert.Single(Scratch());

        await export.KillWhileItRunsAsync();
        AtomicFile.WriteText(_lab.In("other.csv"), "");
        Assert.Empty(Scratch());
    }

    /// <summary>Starts an export whose fsync meets this fault.</summary>
    private Tool ExportWith(string fault) => _lab.Start(
    [
        Programs.Require("strace"), "-D", "-f", "-o", "trace", "-e", "fsync", "-e", $"inject=fsync:{fault}",
        .. Lab.CommandFor("export run --output table.csv"),
    ]);
}
