using IoCluster.Benchmarks.Support;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary><c>status</c>: the time that it takes for a queue of 200 waiting sweeps, new ones and begun ones.</summary>
internal sealed class StatusBenchmark : IBenchmark
{
    private const int Sweeps = 200;
    private const int Repeats = 5;

    public string Name => "status";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        Request[] kinds =
        [
            Request.Of(("epsilon", "log:1e-4..1:1000"), ("gamma", "0,log:0.01..1e4:999")),
            Request.Of(("method", "simulation"), ("N", "32,64"), ("T", "0.7,0.8"), ("gamma", "0..10:1")),
            Request.Of(("model", "quench"), ("p", "3+4"), ("T", "0"), ("gamma", "0..5:1")),
        ];
        Enter(bench, "new", index => kinds[index % kinds.Length]);
        await MeasureAsync(bench, "new", "sweeps of three solvers that have not begun");

        await bench.RunAsync("sweep --T 0.7..1.69:0.01 --gamma 0..9:1 --out first");
        for (int index = 0; index < Sweeps; index++)
        {
            Copy(bench.In("first"), FolderOf(bench, "begun", index).Path);
        }

        Enter(bench, "begun", _ => Request.Of(("T", "0.7..1.69:0.01"), ("gamma", "0..99:1")));
        await MeasureAsync(bench, "begun", "sweeps with 1000 of their 10,000 points in a journal");
    }

    private static SweepFolder FolderOf(Workbench bench, string queue, int index) =>
        new(bench.In($"runs/{queue}-{index}"));

    private static void Enter(Workbench bench, string name, Func<int, Request> requestOf)
    {
        var queue = new QueueFolder(bench.In(name));
        queue.Create();
        for (int index = 0; index < Sweeps; index++)
        {
            Sweep sweep = Sweep.From(BuiltIn.Catalog, requestOf(index));
            queue.Enter(FolderOf(bench, name, index), sweep, priority: index % 3, retry: false);
        }
    }

    private static void Copy(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (string file in Directory.GetFiles(from))
        {
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        }
    }

    private static async Task MeasureAsync(Workbench bench, string queue, string what)
    {
        List<(double Cpu, double Seconds)> rounds = [];
        for (int round = 0; round < Repeats; round++)
        {
            rounds.Add(await bench.CpuOfAsync($"status {queue}"));
        }

        double seconds = Median(rounds.Select(round => round.Seconds));
        double cpu = Median(rounds.Select(round => round.Cpu));
        Say($"{Sweeps} {what}: {seconds:F2} s, and {cpu:F2} s of CPU");
    }
}
