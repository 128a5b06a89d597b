using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Locking;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Two machines that share a folder, and not its file locks.</summary>
public sealed class LocalLocksTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Of_two_that_start_together_one_runs_and_if_that_sleeps_it_is_replaced_and_wakes_to_no_harm()
    {
        using Mount north = await Mount.OpenAsync(_lab, "north");
        using Mount south = await Mount.OpenAsync(_lab, "south");
        string[] views = ["north", "south"];
        Tool[] sweeps = Array.ConvertAll(views, view => _lab.Start($"{Sleepy.Sweep} --out {view}/run"));
        Tool loser = await Wait.ForAsync(() => Array.Find(sweeps, sweep => sweep.HasExited), sweeps[0]);
        Assert.Contains("in use by another sweep", (await loser.ExitsWithAsync(2)).Error);

        Tool sleeper = sweeps.Single(sweep => sweep != loser);
        long done = (await _lab.StatusAsync("server/run", status => status.Done > 0)).Done;
        sleeper.Signal("STOP");
        string otherView = views[Array.IndexOf(sweeps, loser)];
        Tool successor = _lab.Start($"{Sleepy.Sweep} --out {otherView}/run");
        bool IsSuccessors(string? coordinator) => coordinator?.Contains($"process {successor.Id} ") == true;
        await _lab.StatusAsync("server/run", status => IsSuccessors(status.Coordinator) && status.Done > done);
        sleeper.Signal("CONT");

        Assert.Contains($"process {successor.Id} ", (await sleeper.ExitsWithAsync(1)).Error);
        done = (await _lab.StatusAsync("server/run", _ => true)).Done;
        await _lab.StatusAsync("server/run", status => status.Done > done);
        successor.Signal("TERM");
        await successor.ExitsWithAsync(143);
        Sleepy.AssertWhole(_lab, "server/run", done);
        Assert.Equal(
            [".owner-2"], Directory.GetFileSystemEntries(_lab.In("server/run"), ".*").Select(Path.GetFileName));
    }

    /// <summary>
    /// No check before a commit can stop an owner that is suspended just after it, or in the commit itself.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_owner_that_wakes_past_its_last_check_reaches_no_file_of_its_successor(bool inCommit)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There the locks of a shared folder cross machines.");
        var folder = new SweepFolder(_lab.Folder);
        async Task<SqliteWriter> TakeAsync(long lastTerm)
        {
            FileStream? file =
                await FileLock.TakeAsync(_lab.In($"lock-{lastTerm}"), TestContext.Current.CancellationToken);
            FolderClaim? claim = FolderClaim.TryTake(folder, lastTerm, new Stalls());
            Assert.True(file is not null && claim is not null);
            SqliteWriter writer = SqliteWriter.TakeOver(folder, new FolderLock(folder, file, claim), _ => { });
            Assert.DoesNotContain(SqliteFiles.Of(folder).Beside, File.Exists);
            return writer;
        }

        // With so small a cache, a commit writes to the file long before it ends.
        const string Large = "PRAGMA cache_size = 1; BEGIN; INSERT INTO rows VALUES (zeroblob(1000000))";
        File.Create(folder.JournalFile).Dispose();
        using SqliteWriter old = await TakeAsync(0);
        using SqliteConnection sleeper = old.Open();
        SqliteFiles.Execute(sleeper, "CREATE TABLE rows (value); INSERT INTO rows VALUES ('safe')");
        if (inCommit)
        {
            SqliteFiles.Execute(sleeper, Large);
        }

        using SqliteWriter next = await TakeAsync(1);
        using SqliteConnection successor = next.Open();
        SqliteFiles.Execute(successor, Large);
        string before = SqliteFiles.Of(folder).Stamp;

        Assert.Throws<SqliteException>(() => SqliteFiles.Execute(sleeper, inCommit ? "COMMIT" : "DELETE FROM rows"));
        Assert.Throws<SqliteException>(old.Open);
        Assert.Null(FolderClaim.TryTake(folder, lastTerm: 0, new Stalls()));

        Assert.Equal(before, SqliteFiles.Of(folder).Stamp);
        SqliteFiles.Execute(successor, "COMMIT");
        using var lengths = new SqliteCommand("SELECT group_concat(length(value)) FROM rows", successor);
        Assert.Equal("4,1000000", lengths.ExecuteScalar());
    }
}
