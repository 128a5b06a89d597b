using IoCluster.Cluster.Membership;
using IoCluster.Sweeps.Scheduling;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Cluster.Fixtures;

/// <summary>
/// Coordinators and workers as real processes around one sweep. That sweep sleeps for far longer than a test lasts, so
/// no test races its end. <see cref="FinishAsync"/> adds a worker that does not sleep, and checks the table against the
/// closed form.
/// </summary>
internal sealed class Site : IDisposable
{
    public const int Points = 20_000;

    public const string Sweep = "--model sleepy --seconds 0.05 --T 0.5 --gamma 1..20000:1";

    public const string Welcome = "working for the coordinator";

    public Lab Lab { get; } = new();

    public int Port { get; } = Ports.Next();

    /// <summary>The status that the coordinator of the folder <c>run</c> last posted.</summary>
    public SweepStatus? Status => SweepStatus.Read(Lab.In("run/status.json"));

    public Tool Coordinator(string options = "", params (string, string)[] environment)
    {
        string command =
            $"sweep {Sweep} --out run --threads 0 --listen 127.0.0.1:{Port} --join-file join.json {options}";
        return Lab.Start(command, environment);
    }

    public Tool Coordinator(Network.Host host, string options = "")
    {
        string command = $"sweep {Sweep} --out run --threads 0 --listen 0.0.0.0:4053 --join-file join.json {options}";
        return Start(host.Prefix, command);
    }

    /// <summary>Starts a worker with one thread. It waits for the join file if it is early.</summary>
    public Tool Worker(string name, params (string, string)[] environment) => Worker(name, [], environment);

    public Tool Worker(string name, string[] prefix, params (string, string)[] environment) =>
        Start(prefix, $"host worker join.json --wait --threads 1 --name {name}", environment);

    /// <summary>Starts iocluster behind a command, such as the one that puts it in a namespace.</summary>
    public Tool Start(string[] prefix, string command, params (string, string)[] environment) =>
        Lab.Start([.. prefix, .. Lab.CommandFor(command, environment)], environment);

    /// <summary>One file that runs the test host, as a published executable would run the tool.</summary>
    public string Executable()
    {
        string[] host = Lab.CommandFor("host");
        string dotnet = Path.IsPathRooted(host[0]) ? host[0] : Programs.Require(host[0]);
        Lab.Write("iocluster", $"#!/bin/sh\nexec '{dotnet}' '{host[1]}' \"$@\"\n");
        Programs.Run("chmod", "+x", Lab.In("iocluster"));
        return Lab.In("iocluster");
    }

    /// <summary>A join file as an earlier sweep on this port would have left it.</summary>
    public JoinFile MakeJoinFile(string name = "join.json") =>
        JoinFile.Announce(Lab.In(name), [new HostPort("127.0.0.1", Port)]);

    /// <summary>Waits until a worker's entry in the status meets a condition.</summary>
    public Task<WorkerStatus> WorkerAsync(string name, Func<WorkerStatus, bool> condition) =>
        Wait.ForAsync(
            () => Status?.Workers.FirstOrDefault(worker => worker.Name == name && condition(worker)),
            new Scene(this, name));

    /// <summary>Waits until each of these workers is connected, and has more points recorded than it has now.</summary>
    public Task WorkingAsync(params string[] names) => Task.WhenAll(names.Select(async name =>
    {
        string? coordinator = (await Wait.ForAsync(() => Status, new Scene(this, name))).Coordinator;
        long before = Status?.Workers.FirstOrDefault(worker => worker.Name == name)?.Done ?? 0;
        long DoneBefore() => Status?.Coordinator == coordinator ? before : 0;
        await WorkerAsync(name, worker => worker.Connected && worker.Done > DoneBefore());
    }));

    /// <summary>Lets a fast worker do the rest, and checks that every row is there and right.</summary>
    public async Task FinishAsync(Tool coordinator, string[]? prefix = null, string folder = "run")
    {
        Worker("finisher", prefix ?? [], (Fault.SlowerBy, "0"));
        await coordinator.ExitsWithAsync(0);
        IReadOnlyList<IReadOnlyDictionary<string, string>> rows = Lab.Results(folder);
        IEnumerable<double> gammas = Enumerable.Range(1, Points).Select(gamma => (double)gamma);
        Assert.Equal(gammas, rows.Select(row => row.Number("gamma")));
        static double Tau(double gamma) => 1 / (0.5 * (1 + Math.Pow(gamma, 2)));
        Assert.All(rows, row => Assert.Equal(Tau(row.Number("gamma")), row.Number("tau_alpha")));
        if (File.Exists(Lab.In($"{folder}/journal.db")))
        {
            Lab.AssertNothingStoredTwice(folder);
        }
    }

    public void Dispose() => Lab.Dispose();

    private sealed record Scene(Site Site, string Name)
    {
        public override string ToString() => $"worker {Name} in {Site.Status?.ToJson()}";
    }
}

internal static class ToolExtensions
{
    /// <summary>How often it has said this on standard error.</summary>
    public static int Times(this Tool tool, string text) => tool.Error.Split(text).Length - 1;

    public static Task SaysAsync(this Tool tool, string text, int times) =>
        Wait.UntilAsync(() => tool.Times(text) >= times, tool);
}
