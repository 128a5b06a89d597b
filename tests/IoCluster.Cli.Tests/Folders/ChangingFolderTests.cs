using IoCluster.Cluster.Sqlite;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Folders and files that are moved, replaced or deleted while a sweep runs in them.</summary>
public sealed class ChangingFolderTests : IDisposable
{
    private readonly Lab _lab = new();

    public ChangingFolderTests() =>
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows lets nobody move or delete a file that is open.");

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_sweep_whose_folder_is_moved_ends_and_leaves_the_next_one_in_its_place_alone()
    {
        (Tool first, long done) = await Sleepy.StartAsync(_lab, "a");
        first.Signal("STOP");
        Directory.Move(_lab.In("a"), _lab.In("b"));
        await _lab.RunAsync("sweep --model sleepy --T 2 --gamma 1,2 --out a");
        string[] FilesOfNext() =>
        [
            .. _lab.Snapshot().Where(file => file.Key.StartsWith(_lab.In("a/"), StringComparison.Ordinal))
                .Select(file => $"{file.Key} {file.Value}").Order(),
        ];
        string[] before = FilesOfNext();

        first.Signal("CONT");

        Assert.Contains("a was moved, replaced or deleted", (await first.ExitsWithAsync(1)).Error);
        Assert.Equal(before, FilesOfNext());
        Sleepy.AssertWhole(_lab, "b", done);
    }

    [Theory]
    [InlineData("rm -r run", "run was moved, replaced or deleted", null)]
    [InlineData("rm run/journal.lock", "journal.lock was deleted", "run")]
    [InlineData("rm run/journal.db-wal", "journal.db-wal was deleted", "run")]
    [InlineData("mkdir kept; mv run/journal.db kept", "journal.db was moved, replaced or deleted", "kept")]
    [InlineData(": > run/journal.db", "journal.db was moved, replaced or deleted", null)]
    public async Task A_sweep_that_loses_a_file_ends_with_the_cause(string change, string cause, string? folderWithRows)
    {
        (Tool sweep, long done) = await Sleepy.StartAsync(_lab, "run");
        sweep.Signal("STOP");
        await _lab.Start(["sh", "-c", change]).ExitsWithAsync(0);
        sweep.Signal("CONT");

        await sweep.ExitsWithAsync(1);

        Assert.Contains(cause, sweep.Error);
        Assert.False(File.Exists(_lab.In("run/results.csv")));
        if (folderWithRows is not null)
        {
            Sleepy.AssertWhole(_lab, folderWithRows, done);
        }
    }

    [Fact]
    public async Task A_table_with_fewer_rows_than_were_counted_is_not_written()
    {
        (Tool sweep, _) = await Sleepy.StartAsync(_lab, "run");
        using (SqliteConnection other = Sleepy.Open(_lab, "run"))
        {
            SqliteFiles.Execute(other, "UPDATE journal SET message = x'00' WHERE sequence_number > 1");
        }

        sweep.Signal("TERM");

        Assert.Contains("the journal has only", (await sweep.ExitsWithAsync(1)).Error);
        Assert.False(File.Exists(_lab.In("run/results.csv")));
    }
}
