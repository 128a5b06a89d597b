using System.Diagnostics;
using IoCluster.Sweeps.Scheduling;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Cluster.Fixtures;

/// <summary>
/// Two coordinators and three workers, each on a host of its own, that run sweep after sweep while a seeded schedule
/// kills them, freezes them and cuts their cables. The short form is a test; scripts/soak.sh sets the variables that
/// make it long.
/// </summary>
internal sealed class Soak : IDisposable
{
    private static readonly int Seconds = (int)(Fault.Number("SOAK_SECONDS") ?? 40);
    private static readonly int Seed = (int)(Fault.Number("SOAK_SEED") ?? 1);
    private static readonly string Sweep =
        Environment.GetEnvironmentVariable("SOAK_SWEEP") ?? "--model sleepy --seconds 0.02 --T 1 --gamma 1..5000:1";

    private readonly Network _network = new();
    private readonly Site _site = new();
    private readonly Stopwatch _clock = new();
    private readonly bool _hasLeases;
    private readonly Node[] _coordinators;
    private readonly Node[] _workers;
    private int _round;

    /// <param name="journal">The URL of a database, or nothing for SQLite.</param>
    public Soak(string journal)
    {
        _hasLeases = journal != "";
        Node Coordinator(string name) => new(name, _network.AddHost(), host => _site.Start(
            host.Prefix,
            $"host sweep {Sweep} --out run{_round} --threads 0 --listen {host.Address}:4053 " +
                "--join-file join.json --standby",
            ("IOCLUSTER_JOURNAL", journal)));
        Node Worker(string name) => new(name, _network.AddHost(), host => _site.Start(
            host.Prefix,
            $"host worker join.json --wait --threads 2 --name {name}",
            (Fault.SlowerBy, _clock.IsRunning ? "1" : "20")));
        _coordinators = [Coordinator("coordinator 1"), Coordinator("coordinator 2")];
        _workers = [Worker("worker1"), Worker("worker2"), Worker("worker3")];
    }

    private enum Harm { Kill, Freeze, Cut }

    private Node[] Nodes => [.. _coordinators, .. _workers];

    public async Task RunAsync()
    {
        await _site.Lab.RunAsync($"sweep {Sweep} --out calm", (Fault.SlowerBy, "0"));
        Array.ForEach(Nodes, node => node.Start());
        await OutlastEveryTimeOutAsync();
        await Task.WhenAll(_workers.Select(node => node.Tool.KillAsync()));
        _clock.Start();
        Array.ForEach(_workers, node => node.Start());
        foreach ((double time, Node node, Harm harm, bool begins) in Schedule())
        {
            do
            {
                await TendAsync();
            }
            while (_clock.Elapsed.TotalSeconds < time);

            Say($"{node.Name}: {harm} {(begins ? "begins" : "ends")}");
            await ApplyAsync(node, harm, begins);
        }

        // All is mended, so the sweep in hand must now finish. Minutes without progress mean that it will not.
        var stalled = Stopwatch.StartNew();
        long? done = null;
        for (int last = _round; _round == last; await TendAsync())
        {
            long? now = SweepStatus.Read(_site.Lab.In($"run{last}/status.json"))?.Done;
            if (now != done)
            {
                stalled.Restart();
                done = now;
            }

            Assert.True(stalled.Elapsed < TimeSpan.FromMinutes(5), string.Join('\n', Nodes.Select(node => node.Tool)));
        }
    }

    public void Dispose()
    {
        _site.Dispose();
        _network.Dispose();
    }

    /// <summary>
    /// Whatever the seed brings, the workers and then the coordinator are frozen until the others give them up. The
    /// workers are slow meanwhile, so that the sweep does not end first.
    /// </summary>
    private async Task OutlastEveryTimeOutAsync()
    {
        const string Alone = "is out of reach";
        bool AllAreThere(SweepStatus status) => status.Workers.Count(worker => worker.Connected) == _workers.Length;
        SweepStatus first = await _site.Lab.StatusAsync("run0", status => status.Done > 0 && AllAreThere(status));
        Tool[] coordinators = Array.ConvertAll(_coordinators, node => node.Tool);
        Tool active = coordinators.Single(tool => first.Coordinator?.Contains($"process {tool.Id} ") == true);
        Tool standby = coordinators.Single(tool => tool != active);
        Tool[] workers = Array.ConvertAll(_workers, node => node.Tool);

        Array.ForEach(workers, worker => worker.Signal("STOP"));
        await _site.Lab.StatusAsync("run0", status => !status.Workers.Any(worker => worker.Connected));
        Array.ForEach(workers, worker => worker.Signal("CONT"));
        await _site.Lab.StatusAsync("run0", AllAreThere);
        Say("the workers were frozen, given up, and are back");

        Task[] givenUp = [.. workers.Select(worker => worker.SaysAsync(Alone, worker.Times(Alone) + 1))];
        Task[] welcomed = [.. workers.Select(worker => worker.SaysAsync(Site.Welcome, worker.Times(Site.Welcome) + 1))];
        active.Signal("STOP");
        await Task.WhenAll(givenUp);
        if (_hasLeases)
        {
            await standby.SaysAsync("now runs the sweep");
        }

        active.Signal("CONT");
        await Task.WhenAll(welcomed);
        Say("the coordinator was frozen and given up, and the workers are back");
    }

    /// <summary>
    /// A fault every few seconds. Most are short, and one in five outlasts every time-out. A node has one at a time.
    /// </summary>
    private IEnumerable<(double Time, Node Node, Harm Harm, bool Begins)> Schedule()
    {
        var random = new Random(Seed);
        List<(double Time, Node Node, Harm Harm, bool Begins)> events = [];
        for (double time = 1; time < Seconds; time += 1 + (5 * random.NextDouble()))
        {
            Node node = Nodes[random.Next(Nodes.Length)];
            Harm harm = (Harm)random.Next(3);
            double length = random.Next(5) == 0 ? 22 + (10 * random.NextDouble()) : 5 * random.NextDouble();
            if (!events.Exists(earlier => earlier.Node == node && earlier.Time >= time))
            {
                events.AddRange((time, node, harm, true), (time + length, node, harm, false));
            }
        }

        return events.OrderBy(item => item.Time);
    }

    private async Task ApplyAsync(Node node, Harm harm, bool begins)
    {
        switch (harm)
        {
            case Harm.Kill when begins:
                node.IsOff = true;
                await node.Tool.KillAsync();
                break;
            case Harm.Kill:
                node.Start();
                break;
            case Harm.Freeze when !node.Tool.HasExited:
                node.Tool.Signal(begins ? "STOP" : "CONT");
                break;
            case Harm.Cut:
                (begins ? (Action<Network.Host>)_network.Cut : _network.Mend)(node.Host);
                break;
        }
    }

    /// <summary>
    /// Looks at the processes that have ended by themselves. No worker may, and a coordinator only for two reasons.
    /// </summary>
    private async Task TendAsync()
    {
        await Task.Delay(100, TestContext.Current.CancellationToken);
        Assert.All(_workers,
            worker => Assert.False(worker is { IsOff: false, Tool.HasExited: true }, worker.Tool.ToString()));
        if (Array.Find(_coordinators, node => node is { IsOff: false, Tool.HasExited: true }) is not { } ended)
        {
            return;
        }

        if (await ended.Tool.ExitAsync() == 1 && ended.Tool.Error.Contains("has taken over", StringComparison.Ordinal))
        {
            Say($"{ended.Name} was replaced, and now stands by");
            ended.Start();
            return;
        }

        await ended.Tool.ExitsWithAsync(0);
        await Task.WhenAll(_coordinators.Select(node => node.Tool.KillAsync()));
        Assert.True(
            File.ReadAllBytes(_site.Lab.In("calm/results.csv"))
                .SequenceEqual(File.ReadAllBytes(_site.Lab.In($"run{_round}/results.csv"))),
            $"Sweep {_round} with seed {Seed} differs from the calm sweep.");
        if (File.Exists(_site.Lab.In($"run{_round}/journal.db")))
        {
            _site.Lab.AssertNothingStoredTwice($"run{_round}");
        }

        Say($"sweep {_round} equals the calm sweep");
        Directory.Delete(_site.Lab.In($"run{_round++}"), recursive: true);
        Array.ForEach(Array.FindAll(_coordinators, node => !node.IsOff), node => node.Start());
    }

    private void Say(string text)
    {
        string journal = _hasLeases ? "PostgreSQL" : "SQLite";
        TestContext.Current.TestOutputHelper?.WriteLine($"{journal} {_clock.Elapsed:mm\\:ss} {text}");
    }

    private sealed class Node(string name, Network.Host host, Func<Network.Host, Tool> start)
    {
        private Tool? _tool;

        public string Name => name;

        public Network.Host Host => host;

        public Tool Tool => _tool ?? throw new InvalidOperationException($"{name} was never started.");

        public bool IsOff { get; set; }

        public void Start()
        {
            _tool = start(host);
            IsOff = false;
        }
    }
}
