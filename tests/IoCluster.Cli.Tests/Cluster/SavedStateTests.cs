using Akka.Actor;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.TestHost;
using Microsoft.Data.Sqlite;
using Status = IoCluster.Sweeps.Solvers.Status;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>The snapshot store, on real databases.</summary>
public sealed class SavedStateTests : IDisposable
{
    private const string Name = "some run";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Many_checkpoints_take_the_room_of_one_and_a_save_that_fails_keeps_the_state_before_it()
    {
        SqliteJournal journal = _lab.Journal(".");
        await using (await journal.LockAsync(standBy: null, TestContext.Current.CancellationToken))
        {
            journal.PrepareForWriting(points: 1);
            using ActorSystem system = ActorSystems.ForJournal(journal);
            IActorRef writer = system.ActorOf(Props.Create<ImportActor>(journal));
            for (int progress = 1; progress <= 30; progress++)
            {
                await ImportActor.StoreAsync(writer, State(progress));
            }

            using var connection = new SqliteConnection($"Data Source={_lab.In("journal.db")};Pooling=false");
            connection.Open();
            using var refuse = new SqliteCommand(
                "CREATE TRIGGER no_room BEFORE INSERT ON snapshot BEGIN SELECT RAISE(ABORT, 'no room'); END",
                connection);
            refuse.ExecuteNonQuery();
            var noRoom = await Assert.ThrowsAsync<JournalException>(() => ImportActor.StoreAsync(writer, State(31)));
            Assert.Contains("no room", noRoom.Message);
            await system.Terminate();
        }

        Assert.Equal(30, journal.WithStates(find => find(Name))?.Run.Progress);
        Assert.InRange(Directory.GetFiles(_lab.Folder).Sum(file => new FileInfo(file).Length), 1 << 20, 2 << 20);
    }

    [Fact]
    public async Task In_PostgreSQL_a_coordinator_that_was_replaced_saves_nothing_and_the_states_go_with_their_sweep()
    {
        using var server = new PostgresServer();
        Journal journal = server.Journal("run");
        IAsyncDisposable held = await journal.LockAsync(standBy: null, TestContext.Current.CancellationToken);
        using ActorSystem system = ActorSystems.ForJournal(journal);
        IActorRef writer = system.ActorOf(Props.Create<ImportActor>(journal));
        await ImportActor.StoreAsync(writer, State(1));
        await ImportActor.StoreAsync(writer, State(2));
        await held.DisposeAsync();

        server.Query("UPDATE iocluster_sweeps SET term = term + 1");
        var fenced = await Assert.ThrowsAsync<JournalException>(() => ImportActor.StoreAsync(writer, State(3)));
        Assert.Contains("taken over", fenced.Message);

        Assert.Equal(2, Assert.Single(server.Journal("run").ReadStates()).Run.Progress);
        server.Query("DELETE FROM iocluster_sweeps WHERE name = 'run'");
        Assert.Equal(0L, server.Query("SELECT count(*) FROM iocluster_states"));
    }

    [Fact]
    public async Task A_merge_carries_the_states_along()
    {
        const string Sweep = "sweep --method simulation --N 16 --T 0.8 --samples 2";
        await _lab.RunAsync($"{Sweep} --t-max 4 --out part");
        await _lab.RunAsync("merge part --out all");

        Tool longer = await _lab.RunAsync("sweep all --t-max 8", (Fault.TellsOrigins, "1"));
        await _lab.RunAsync($"{Sweep} --t-max 8 --out fresh");

        Assert.Contains($"{Fault.Origin} 0 0 ", longer.Error);
        Assert.DoesNotContain(" 0 0\n", longer.Error);
        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("all/results.csv"));
    }

    private static SavedRun State(long progress)
    {
        byte[] state = new byte[1 << 20];
        new Random((int)progress).NextBytes(state);
        return new SavedRun(Name, 1, new Run(0, progress, Status.Ok, []) { State = state });
    }
}
