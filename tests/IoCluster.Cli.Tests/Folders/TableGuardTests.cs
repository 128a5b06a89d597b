using IoCluster.Cluster;
using IoCluster.Models;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>A table is set aside if it has even one row that the journal lacks, and not otherwise.</summary>
public sealed class TableGuardTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("2/oscillator", "results.csv")]
    [InlineData("1/barrier-wrong", "results.csv")]
    [InlineData("1/simulation-killed", "exported.csv")]
    public void The_journal_has_its_finished_rows_its_corrected_ones_and_those_that_lack_samples(
        string sample, string tableFile)
    {
        _lab.CopySample(sample, "run");
        string table = _lab.Read($"run/{tableFile}");
        _lab.Write("run/results.csv", table);
        Assert.False(IsSetAside());

        _lab.Write("run/results.csv", table + "one more row\n");
        Assert.True(IsSetAside());
    }

    [Fact]
    public void A_sweep_file_that_was_edited_since_does_not_make_the_table_seem_lost()
    {
        _lab.CopySample("2/oscillator", "run");
        _lab.Write("run/sweep.toml", _lab.Read("run/sweep.toml").Replace("gamma = 1", "gamma = 2"));
        File.SetLastWriteTimeUtc(_lab.In("run/results.csv"), DateTime.UtcNow.AddMinutes(-1));

        Assert.False(IsSetAside());
    }

    private bool IsSetAside()
    {
        var stored = new StoredSweep(BuiltIn.Catalog, new SweepFolder(_lab.In("run")), _lab.Journal("run"));
        new TableGuard(stored).KeepIfJournalLacksRows(course: null, _ => { }, TestContext.Current.CancellationToken);
        return File.Exists(_lab.In("run/results-old-1.csv"));
    }
}
