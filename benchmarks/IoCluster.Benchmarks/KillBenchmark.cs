using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Storage;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>kill</c>: what kill -9 costs with the default method. One thread computes without a pause, so the work that is
/// lost is the time since its last block reached the journal. Also how long a worker takes to record again after the
/// coordinator's restart.
/// </summary>
internal sealed class KillBenchmark : IBenchmark
{
    private const int Kills = 3;
    private const string Sweep = "sweep --epsilon log:1e-4..1:10000 --gamma 0,log:0.1..100:999 --out run";
    private const string Hub = $"{Sweep} --threads 0 {Support.Hub.Listen}";
    private const string Worker = "worker join.json --wait --threads 1";

    public string Name => "kill";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        var journal = new SqliteJournal(new SweepFolder(bench.In("run")));
        var random = new Random(1);
        var sinceBlock = new Stopwatch();
        RecordId last = default;
        bool FindsBlock()
        {
            bool found = false;
            foreach ((RecordId id, JournalRecord record) in journal.ReadAfter(last))
            {
                last = id;
                found |= record is StoredBlock;
            }

            if (found)
            {
                sinceBlock.Restart();
            }

            return found;
        }

        async Task NextBlockAsync()
        {
            while (!FindsBlock())
            {
                await Task.Delay(10);
            }
        }

        async Task<double> KillAsync(Process victim)
        {
            await NextBlockAsync();

            // The kill comes at a random moment after two seconds of work.
            var working = Stopwatch.StartNew();
            while (working.Elapsed.TotalSeconds < 2 || random.Next(50) > 0)
            {
                await Task.Delay(10);
                FindsBlock();
            }

            double lost = sinceBlock.Elapsed.TotalSeconds;
            victim.Kill();
            await victim.WaitForExitAsync();

            // A block that was on its way is not taken for the next process's first.
            await Task.Delay(200);
            FindsBlock();
            return lost;
        }

        List<double> ofCoordinator = [];
        List<double> ofWorker = [];
        List<double> back = [];
        for (int i = 0; i < Kills; i++)
        {
            ofCoordinator.Add(await KillAsync(bench.Start($"{Sweep} --threads 1")));
        }

        Process hub = bench.Start(Hub);
        for (int i = 0; i < Kills; i++)
        {
            ofWorker.Add(await KillAsync(bench.Start(Worker)));
        }

        bench.Start(Worker);
        for (int i = 0; i < Kills - 1; i++)
        {
            await KillAsync(hub);
            var restart = Stopwatch.StartNew();
            hub = bench.Start(Hub);
            await NextBlockAsync();
            back.Add(restart.Elapsed.TotalSeconds);
        }

        static void SayCost(string victim, List<double> lost) =>
            Say($"a kill of {victim} costs a thread {lost.Average():F2} s on average, {lost.Max():F2} s at most");
        SayCost("the coordinator", ofCoordinator);
        SayCost("a worker", ofWorker);

        Say($"from the coordinator's restart to a worker's next block: {back.Max():F1} s at most");
    }
}
