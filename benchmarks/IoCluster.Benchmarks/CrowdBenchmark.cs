using System.Diagnostics;
using Akka.Actor;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster;
using IoCluster.Cluster.Coordinating;
using IoCluster.Cluster.Protocol;
using IoCluster.Cluster.Sqlite;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>crowd</c>: the real coordinator and SQLite journal with 1,000 workers that only wait for as long as computing
/// would take. The rate of recorded points, times the cost of a point, is the number of cores that are kept busy.
/// </summary>
internal sealed class CrowdBenchmark : IBenchmark
{
    private const int Workers = 1000;

    public string Name => "crowd";

    public async Task RunAsync(string[] args)
    {
        foreach ((double secondsPerPoint, int threads) in new[] { (0.1, 1), (0.1, 8), (2e-3, 1), (2e-3, 8), (2e-5, 1) })
        {
            using var bench = new Workbench();
            var folder = new SweepFolder(bench.In("run"));
            var journal = new SqliteJournal(folder);
            folder.Claim(journal.Kind);
            await using IAsyncDisposable held = await journal.LockAsync(standBy: null, default);
            journal.PrepareForWriting(long.MaxValue);
            using ActorSystem system = ActorSystems.ForJournal(journal);
            Sweep sweep = InProcess.FreeGrid(1_000_000);
            var course = new Course(sweep, journal);
            var outlet = new CoordinatorActor.Outlet(course.Status(), Console.WriteLine);
            Seat seat = Seat.Alone();
            IActorRef coordinator = system.ActorOf(Props.Create<CoordinatorActor>(journal, course, seat, outlet));
            IActorRef hub = system.ActorOf(Props.Create<HubActor>());
            hub.Tell(new HubActor.Attach(seat, coordinator));

            // Actors wait for Akka's scheduler to start, and a thousand of them would leave it no thread to start on.
            await coordinator.Ask<Farewell>(new Goodbye(new WorkerId(-1)));
            for (int i = 0; i < Workers; i++)
            {
                var info = new WorkerInfo(new WorkerId(i), $"w{i}", threads, 1);
                system.ActorOf(Props.Create<PretendingWorker>(info, hub, Bench.For(sweep, info.Name), secondsPerPoint));
            }

            // The tasks need a few rounds to grow to their size.
            await Task.Delay(TimeSpan.FromSeconds(10));
            long unitsBefore = outlet.Status.UnitsDone;
            long records = PretendingWorker.Acknowledged;
            TimeSpan cpu = Environment.CpuUsage.TotalTime;
            Stopwatch clock = Stopwatch.StartNew();
            await Task.Delay(TimeSpan.FromSeconds(8));
            double seconds = clock.Elapsed.TotalSeconds;
            double rate = (outlet.Status.UnitsDone - unitsBefore) / seconds;
            Say($"{Workers} × {threads} threads at {secondsPerPoint} s a point: {rate * secondsPerPoint:F0} cores fed");
            double blocks = (PretendingWorker.Acknowledged - records) / seconds;
            double cores = (Environment.CpuUsage.TotalTime - cpu) / clock.Elapsed;
            Say($"  {rate:F0} points and {blocks:F0} blocks a second, on {cores:F2} cores");
            Say($"  {outlet.Status.Workers.Count(worker => worker.Connected)} workers connected");
        }
    }

    private sealed class PretendingWorker : ReceiveActor, IWithTimers
    {
        private static long Count;

        public PretendingWorker(WorkerInfo info, IActorRef hub, Bench bench, double secondsPerPoint)
        {
            var clock = Stopwatch.StartNew();
            HashSet<LeaseId> held = [];
            double[] freeAt = new double[info.Threads];
            long pulses = 0;

            var hello = new Hello(MessageFormat.Protocol, ProgramVersion.Text, info, new Dictionary<string, int>());
            hub.Tell(hello);
            Receive<string>(
                _ => hub.Tell(new Heartbeat(info.Id, [.. held.Select(task => new TaskPulse(task, ++pulses))])));
            Receive<Alive>(alive => !alive.Known, _ => hub.Tell(hello));
            Receive<Acknowledged>(_ => Interlocked.Increment(ref Count));
            Receive<Assign>(assign =>
            {
                Assignment task = assign.Assignment;
                double seconds = task.Work.Count * secondsPerPoint;
                int thread = Array.IndexOf(freeAt, freeAt.Min());
                freeAt[thread] = Math.Max(freeAt[thread], clock.Elapsed.TotalSeconds) + seconds;
                held.Add(task.Lease);
                Block block = task.Work.Compute(bench, new PlainHost());
                var sent = new SentBlock(new Report(info.Id, task.Lease, seconds, Ends: true), 0, block.Bytes);
                double wait = Math.Max(0, freeAt[thread] - clock.Elapsed.TotalSeconds);
                Timers?.StartSingleTimer(task.Lease, sent, TimeSpan.FromSeconds(wait));
            });
            Receive<SentBlock>(sent =>
            {
                held.Remove(sent.Report.Lease);
                hub.Tell(sent);
            });
            ReceiveAny(_ => { });
        }

        public ITimerScheduler? Timers { get; set; }

        public static long Acknowledged => Interlocked.Read(ref Count);

        protected override void PreStart() => Timers?.StartPeriodicTimer(
            "beat", "beat", WorkerActor.HeartbeatInterval * Random.Shared.NextDouble(), WorkerActor.HeartbeatInterval);
    }
}
