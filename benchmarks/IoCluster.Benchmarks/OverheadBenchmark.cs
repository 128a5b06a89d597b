using System.Diagnostics;
using System.Globalization;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster;
using IoCluster.Cluster.Lending;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Working;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>overhead [PYTHON]</c>: what coordinator, wire and journal cost for a point that costs nothing, with a worker
/// behind real TLS on loopback. PYTHON needs dask.distributed, which is then timed on the same empty job.
/// </summary>
internal sealed class OverheadBenchmark : IBenchmark
{
    private const int Thousands = 1000;

    public string Name => "overhead";

    public async Task RunAsync(string[] args)
    {
        List<InProcess.Timed> rounds = [];
        for (int round = 0; round < 4; round++)
        {
            using var bench = new Workbench();
            using var stop = new CancellationTokenSource();
            using var reception = new Reception(HostPort.Parse("127.0.0.1:0"), [], bench.In("join.json"));
            using var pool = new ComputePool(InProcess.Catalog, "remote", 1, long.MaxValue);
            Task worker = new Lender(bench.In("join.json"), pool, _ => { }).RunAsync(stop.Token);
            await using var station = new Station(pool: null, reception);
            var options = new RunnerOptions(station, _ => { }, _ => { });
            rounds.Add(await InProcess.RunAsync(InProcess.FreeGrid(Thousands), options));
            await stop.CancelAsync();
            await worker.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        double clock = Median(rounds.Skip(1).Select(round => round.Seconds)) / Thousands;
        double cpu = Median(rounds.Skip(1).Select(round => round.CpuSeconds.Sum())) / Thousands;
        Say($"coordinator, wire and journal: {clock:F5} ms a point by the clock, {cpu:F5} ms of CPU at both ends");
        if (args.Length == 1)
        {
            await CompareWithDaskAsync(python: args[0], ours: clock);
        }
    }

    /// <summary>The script prints a line for each way to use Dask: the milliseconds a point, and that way.</summary>
    private static async Task CompareWithDaskAsync(string python, double ours)
    {
        using Process dask = Peer.Start(new ProcessStartInfo(python, [Peer.Script("dask_overhead.py")]));
        while (await dask.StandardOutput.ReadLineAsync() is { Length: > 0 } line)
        {
            string[] timeAndWay = line.Split(' ', 2);
            double theirs = double.Parse(timeAndWay[0], CultureInfo.InvariantCulture);
            Say($"{timeAndWay[1]}: {theirs:F5} ms a point by the clock, {theirs / ours:F1} times ours");
        }
    }
}
