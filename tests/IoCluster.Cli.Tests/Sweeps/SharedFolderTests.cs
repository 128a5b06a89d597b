using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>A folder that other machines and other programs use at the same time.</summary>
public sealed class SharedFolderTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_sweep_on_another_machine_is_noticed_where_locks_do_not_show_it()
    {
        await _lab.RunAsync("sweep --T 0.7,0.8 --out run");
        string table = _lab.Read("run/results.csv");
        SweepStatus last = await _lab.StatusAsync("run", _ => true);
        SweepStatus theirs = last with { State = "running", Coordinator = "process 7 on lab7" };
        byte[] journal = File.ReadAllBytes(_lab.In("run/journal.db"));

        // All that this machine sees of such a sweep is its status, which keeps being replaced.
        void Post() => AtomicFile.WriteText(_lab.In("run/status.json"), theirs.ToJson(), durable: false);
        Post();
        await using (new Timer(_ => Post(), null, TimeSpan.Zero, TimeSpan.FromSeconds(0.2)))
        {
            Assert.Contains("process 7 on lab7", (await _lab.Start("sweep --T 0.9 --out run").ExitsWithAsync(2)).Error);
            Assert.Contains("on that machine", (await _lab.Start("export run").ExitsWithAsync(1)).Error);
            Assert.Equal("running", (string?)(await _lab.JsonAsync("status run"))["state"]);
            Assert.Equal(journal, File.ReadAllBytes(_lab.In("run/journal.db")));
        }

        // It has been killed, and its last word stays.
        Assert.Equal(2, (int?)(await _lab.JsonAsync("sweep run"))["reused"]);
        Assert.Equal(table, _lab.Read("run/results.csv"));
    }

    [Fact]
    public async Task A_program_that_holds_the_journal_is_waited_for()
    {
        const string Command = "sweep --model sleepy --T 1..4:1 --gamma 1..100:1 --seconds 0.01 --threads 1 --out run";
        Tool sweep = _lab.Start(Command);
        await _lab.StatusAsync("run", status => status.Done > 0);
        using (var connection = new SqliteConnection($"Data Source={_lab.In("run/journal.db")};Pooling=false"))
        {
            connection.Open();
            using SqliteTransaction held = connection.BeginTransaction(deferred: false);
            await sweep.SaysAsync("another program holds");
        }

        await sweep.ExitsWithAsync(0);
        Assert.Equal(400, _lab.Results("run").Count);
        _lab.AssertNothingStoredTwice("run");
    }

    [Fact]
    public async Task A_table_is_not_replaced_by_the_sweep_that_reads_it_through_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        await _lab.RunAsync("sweep --T 0.7 --out run");
        Directory.CreateSymbolicLink(_lab.In("latest"), "run");
        await _lab.RefusedAsync("sweep --points latest/results.csv --out run", "would replace that file");
        File.CreateSymbolicLink(_lab.In("loop"), "loop/x");
        Assert.Contains("leads back", (await _lab.Start("merge run --out loop").ExitsWithAsync(2)).Error);
    }
}
