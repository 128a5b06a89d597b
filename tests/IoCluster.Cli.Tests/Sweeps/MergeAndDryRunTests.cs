using System.Globalization;
using System.Text.Json.Nodes;
using IoCluster.Sweeps;

namespace IoCluster.Cli.Tests.Sweeps;

public sealed class MergeAndDryRunTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_short_run_does_not_replace_a_longer_one_that_met_its_time_limit()
    {
        const string Barrier = "sweep --model barrier --T 0.1 --gamma 1 --t-max 120";
        await Task.WhenAll(
            _lab.RunAsync($"{Barrier} --samples 64 --out many"), _lab.RunAsync($"{Barrier} --samples 2 --out few"));

        await _lab.RunAsync("merge many few --out both");
        Assert.Equal("unfinished", Assert.Single(_lab.Results("both"))["status"]);
        Assert.Equal(_lab.Read("many/results.csv"), _lab.Read("both/results.csv"));

        await _lab.RunAsync("sweep both --samples 2 --retry");
        Assert.Equal(_lab.Read("few/results.csv"), _lab.Read("both/results.csv"));
    }

    [Fact]
    public async Task Overlapping_sweeps_merge_into_the_table_of_one_sweep_and_keep_their_provenance()
    {
        DateTimeOffset start = DateTimeOffset.UtcNow.AddSeconds(-1);
        await Task.WhenAll(
            _lab.RunAsync("sweep --T 0.65,0.7 --gamma 3..10:0.5 --out b"),
            _lab.RunAsync("sweep --T 0.65,0.7 --gamma 0.5..5:0.5 --out a"),
            _lab.RunAsync("sweep --T 0.65,0.7 --gamma 0.5..10:0.5 --out one"));
        string provenance = (await _lab.RunAsync("export b --provenance")).Output;
        byte[] source = File.ReadAllBytes(_lab.In("a/journal.db"));

        await _lab.RunAsync("merge b a --out both");
        Assert.Equal(_lab.Read("one/results.csv"), _lab.Read("both/results.csv"));
        await _lab.RunAsync("merge a b --out both");
        Assert.Equal(0, (int?)(await _lab.JsonAsync("sweep both"))["computed"]);
        Assert.Equal(_lab.Read("one/results.csv"), _lab.Read("both/results.csv"));
        _lab.AssertNothingStoredTwice("both");
        Assert.Equal(source, File.ReadAllBytes(_lab.In("a/journal.db")));

        Tool export = await _lab.RunAsync("export both --provenance");
        Assert.Subset(export.Output.Split('\n').ToHashSet(), provenance.Split('\n').ToHashSet());
        Assert.All(CsvText.Rows(provenance), row =>
        {
            Assert.Equal(
                (ProgramVersion.Text, Environment.MachineName),
                ($"{row["version"]}+{row["commit"]}".TrimEnd('+'), row["worker"]));
            DateTimeOffset date = DateTimeOffset.Parse(row["date"], CultureInfo.InvariantCulture);
            Assert.InRange(date, start, DateTimeOffset.UtcNow);
        });
    }

    [Fact]
    public async Task Sweeps_that_fill_no_grid_merge_into_a_list_and_other_settings_are_kept_apart()
    {
        await Task.WhenAll(
            _lab.RunAsync("sweep --epsilon 0.1 --gamma 1,2 --out a"),
            _lab.RunAsync("sweep --epsilon 0.2 --gamma 2,3 --out b"),
            _lab.RunAsync("sweep --epsilon 0.3 --tolerance 1e-3 --out c"));
        Tool merge = await _lab.RunAsync("merge a b c --out all");

        Assert.Contains("tolerance 0.001, not 1e-08", merge.Error);
        Assert.Equal([.. _lab.Results("a"), .. _lab.Results("b")], _lab.Results("all"));
        Assert.Equal("finished", (string?)(await _lab.JsonAsync("status all"))["state"]);
        await _lab.RunAsync("merge a --out all");
        Assert.Equal([.. _lab.Results("a"), .. _lab.Results("b")], _lab.Results("all"));
        Assert.Contains("tolerance=0.001", (await _lab.RunAsync("export all --all")).Output);
    }

    [Fact]
    public async Task A_dry_run_counts_the_known_points_and_writes_nothing()
    {
        JsonNode fresh = await _lab.JsonAsync("sweep --T 0.7,0.8 --gamma 1..5:1 --out run --dry-run");
        Assert.Equal((10, 0), ((int?)fresh["points"], (int?)fresh["known"]));
        Assert.True((double?)fresh["core_hours"] > 0);
        Assert.Empty(Directory.GetFileSystemEntries(_lab.Folder));

        await _lab.RunAsync("sweep --T 0.7 --gamma 1..3:1 --out run");
        Dictionary<string, string> before = _lab.Snapshot();
        JsonNode wider = await _lab.JsonAsync("sweep run --T 0.7,0.8 --dry-run");
        Assert.Equal((6, 3), ((int?)wider["points"], (int?)wider["known"]));
        Assert.Equal(0, (double?)(await _lab.JsonAsync("sweep run --dry-run"))["core_hours"]);
        Assert.Equal(before, _lab.Snapshot());
    }
}
