using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Sqlite;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Journals that do not answer for a while.</summary>
public sealed class WaitingTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_journal_that_is_held_at_the_start_is_waited_for_aloud_and_a_signal_ends_the_wait()
    {
        _lab.CopySample("1/oscillator", "run");
        Tool patient;
        using (SqliteConnection other = Sleepy.Open(_lab, "run"))
        {
            SqliteFiles.Execute(other, "BEGIN EXCLUSIVE");
            Tool stopped = _lab.Start("sweep run");
            await stopped.SaysAsync("another program holds");
            stopped.Signal("TERM");
            await stopped.ExitsWithAsync(143);

            patient = _lab.Start("sweep run --json");
            await patient.SaysAsync("another program holds");
        }

        Assert.Equal(1, (int?)(await patient.ExitsWithAsync(0)).Json["reused"]);
    }

    [Fact]
    public async Task A_disk_that_stalls_is_waited_for_aloud_and_a_signal_is_heard_meanwhile()
    {
        using Mount home = await Mount.OpenAsync(_lab, "home");
        (Tool sweep, long done) = await Sleepy.StartAsync(_lab, "home/run");
        home.Daemon.Signal("STOP");
        await sweep.SaysAsync("has stalled");
        home.Daemon.Signal("CONT");
        await sweep.SaysAsync("the stall is over");
        done = (await _lab.StatusAsync("server/run", status => status.Done > done)).Done;

        home.Daemon.Signal("STOP");
        await sweep.SaysAsync("has stalled", times: 2);
        sweep.Signal("TERM");
        await sweep.SaysAsync("To carry on, run: iocluster sweep home/run");

        // The system lets no process end before its files are closed, and for that it needs the server.
        home.Daemon.Signal("CONT");
        await sweep.ExitsWithAsync(143);
        Sleepy.AssertWhole(_lab, "server/run", done);
    }
}
