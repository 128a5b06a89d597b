using IoCluster.Cli.Tests.Dashboard;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Folders of which only some files were kept, or put back.</summary>
public sealed class LostFilesTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Every_command_works_from_the_journal_of_a_refinement_alone()
    {
        _lab.CopySample("1/refined", "whole");
        KeepJournal("whole", "run");
        string table = (await _lab.RunAsync("export whole")).Output;

        Assert.Equal(table, (await _lab.RunAsync("export run")).Output);
        Assert.Equal("finished", (string?)(await _lab.JsonAsync("status run"))["state"]);
        await _lab.RunAsync("plot run --output drawn.png");
        Served page = await Served.OfAsync(_lab.Start("dashboard run --listen 127.0.0.1:0"));
        Assert.Equal(_lab.Read("whole/sweep.toml"), await page.TextAsync("sweep.toml"));
        Assert.Equal([_lab.In("run/journal.db")], Directory.GetFileSystemEntries(_lab.In("run")));

        _lab.Write("run/sweep.toml", "");
        Assert.Equal(0, (int?)(await _lab.JsonAsync("sweep run"))["computed"]);
        Assert.Equal(table, _lab.Read("run/results.csv"));
        Assert.Equal(_lab.Read("whole/sweep.toml"), _lab.Read("run/sweep.toml"));
    }

    [Fact]
    public async Task A_list_of_points_comes_back_from_the_journal_with_its_baselines_hidden_or_shown_as_they_were()
    {
        _lab.Write("points.csv", "T,gamma\n3,0\n2,5\n1,7\n3,1\n");
        await _lab.RunAsync("sweep --model sleepy --points points.csv --out whole");
        KeepJournal("whole", "run");
        await _lab.RunAsync("host merge run --out merged");
        KeepJournal("merged", "again");

        Assert.Equal(0, (int?)(await _lab.JsonAsync("host sweep again"))["computed"]);
        Assert.Equal(_lab.Read("whole/results.csv"), _lab.Read("again/results.csv"));
    }

    [Fact]
    public async Task A_table_is_kept_when_an_older_journal_is_put_back_and_only_then()
    {
        _lab.CopySample("1/oscillator", "run");
        KeepJournal("run", "backup");
        await _lab.RunAsync("sweep run --gamma 7,8,9");
        Assert.Empty(Directory.GetFiles(_lab.In("run"), "results-old-*"));
        string table = _lab.Read("run/results.csv");

        File.Copy(_lab.In("backup/journal.db"), _lab.In("run/journal.db"), overwrite: true);
        _lab.Write("table.csv", table);
        await _lab.RunAsync("export run --output table.csv");
        Tool sweep = await _lab.RunAsync("sweep run --gamma 1,2,3,4");

        Assert.Equal(table, _lab.Read("table-old-1.csv"));
        Assert.Contains("results-old-1.csv", sweep.Error);
        Assert.Equal(table, _lab.Read("run/results-old-1.csv"));
    }

    [Fact]
    public async Task A_journal_of_some_other_program_or_an_empty_one_is_not_taken_for_a_sweep()
    {
        Directory.CreateDirectory(_lab.In("theirs"));
        _lab.Write("theirs/journal.db", "Dear diary");
        await _lab.RefusedAsync("sweep --T 0.7 --out theirs", "was not written by a sweep");

        _lab.CopySample("1/oscillator", "run");
        _lab.Write("run/journal.db", "");
        await _lab.RefusedAsync("export run --output run/results.csv", "journal.db is empty");
    }

    private void KeepJournal(string from, string folder)
    {
        Directory.CreateDirectory(_lab.In(folder));
        File.Copy(_lab.In($"{from}/journal.db"), _lab.In($"{folder}/journal.db"));
    }
}
