using System.Runtime.Versioning;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Sqlite;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Several users in one group's folder, and folders that may only be read.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class ColleagueTests : IDisposable
{
    private const int Owner = 61001;
    private const int Colleague = 61002;
    private const int Group = 61000;

    private readonly Lab _lab = new();

    public ColleagueTests()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Other users need root on Linux.");
        Directory.CreateDirectory(_lab.In("bin"));
        Programs.Run("sh", "-c", $"chgrp {Group} '{_lab.Folder}' && chmod 2775 '{_lab.Folder}'");
    }

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Files_follow_the_umask_a_reader_leaves_nothing_and_a_colleague_resumes()
    {
        Tool sweep = As(Owner, $"{Sleepy.Sweep} --out run");
        long done = (await _lab.StatusAsync("run", status => status.Done > 0)).Done;
        await sweep.KillWhileItRunsAsync();
        Assert.All(
            Directory.GetFileSystemEntries(_lab.In("run")),
            entry => Assert.True(File.GetUnixFileMode(entry).HasFlag(UnixFileMode.GroupWrite), entry));

        Dictionary<string, string> before = _lab.Snapshot();
        Tool export = await As(Colleague, "host export run").ExitsWithAsync(0);
        Assert.InRange(CsvText.Rows(export.Output).Count, done, Sleepy.Points);
        Assert.Equal(before, _lab.Snapshot());

        Tool resumed = await As(Colleague, "sweep run --json", Sleepy.Hurried).ExitsWithAsync(0);
        Assert.Equal(CsvText.Rows(export.Output).Count, (int?)resumed.Json["reused"]);
    }

    [Fact]
    public async Task A_killed_sweep_of_format_1_is_read_without_its_shared_memory_and_resumed_by_a_colleague()
    {
        _lab.CopySample("1/oscillator-killed", "run");
        Programs.Run("sh", "-c", $"cd '{_lab.In("run")}' && chown -R {Owner} . && chmod 644 * && chmod 2755 .");
        Tool export = await As(Colleague, "export run").ExitsWithAsync(0);
        Assert.Equal(65, CsvText.Rows(export.Output).Count);

        File.SetUnixFileMode(_lab.In("run"), File.GetUnixFileMode(_lab.Folder));
        Assert.Equal(65, (int?)(await As(Colleague, "sweep run --json").ExitsWithAsync(0)).Json["reused"]);
        Assert.True(File.GetUnixFileMode(_lab.In("run/journal.db")).HasFlag(UnixFileMode.GroupWrite));
    }

    [Fact]
    public void A_commit_that_was_broken_off_is_undone_for_a_reader_and_not_in_the_folder()
    {
        _lab.CopySample("1/collocation", "run");
        int rows = _lab.StoredUnits("run").Count;
        using SqliteConnection writer = Sleepy.Open(_lab, "run");
        SqliteFiles.Execute(writer, "PRAGMA cache_size = 1; BEGIN; UPDATE journal SET message = zeroblob(1000000)");
        Programs.Run("cp", "-r", _lab.In("run"), _lab.In("killed"));
        Assert.True(File.Exists(_lab.In("killed/journal.db-journal")));
        Dictionary<string, string> before = _lab.Snapshot();

        Assert.Equal(rows, _lab.StoredUnits("killed").Count);
        Assert.Equal(before, _lab.Snapshot());
    }

    [Fact]
    public async Task Only_who_may_write_to_a_queues_folder_can_enter_a_sweep_which_the_queues_user_then_runs()
    {
        const string Enter = "sweep --T 0.7 --out run --queue lab";
        Tool queue = As(Owner, "queue lab --threads 1");
        await queue.SaysAsync("the queue is running");

        Programs.Run("chmod", "g-w", _lab.In("lab"));
        Assert.Contains("you may not write to lab", (await As(Colleague, Enter).ExitsWithAsync(2)).Error);
        Assert.False(Directory.Exists(_lab.In("run")));

        Programs.Run("chmod", "g+w", _lab.In("lab"));
        await As(Colleague, Enter).ExitsWithAsync(0);
        await queue.SaysAsync("run: finished");
    }

    /// <summary>Runs a command as a member of the group, with the umask that groups use.</summary>
    private Tool As(int user, string command, params (string, string)[] environment)
    {
        // The checkout may be in root's home, so the process is shown the program in a place that it can reach.
        string[] words = Lab.CommandFor(command, environment);
        string script = $"mount --bind '{AppContext.BaseDirectory}' bin && umask 002 && exec \"$@\"";
        return _lab.Start(
            [
                Programs.Require("unshare"), "--mount", "sh", "-c", script, "sh",
                Programs.Require("setpriv"), $"--reuid={user}", $"--regid={user}", $"--groups={Group}",
                words[0], $"bin/{Path.GetFileName(words[1])}", .. words[2..],
            ],
            environment);
    }
}
