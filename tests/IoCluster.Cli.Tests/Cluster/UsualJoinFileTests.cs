using System.Text.RegularExpressions;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Membership;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>The cluster's key lives in the user's configuration folder, and never among the results.</summary>
public sealed partial class UsualJoinFileTests : IDisposable
{
    private const string Small = "sweep --T 0.7 --gamma 0,1";
    private const string OnWorkers = "--threads 0 --listen 127.0.0.1:0";

    private readonly Site _site = new();

    private Lab Lab => _site.Lab;

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task One_key_serves_two_sweeps_at_once_and_is_in_neither_folder()
    {
        await Lab.RefusedAsync("worker", $"{Lab.UsualJoinFile} does not exist");
        Tool first = Lab.Start($"{Small} --out first {OnWorkers}");
        Tool second = Lab.Start($"sweep --T 0.8 --gamma 0,2 --out second {OnWorkers}");
        await Task.WhenAll(first.SaysAsync("listening"), second.SaysAsync("listening"));
        Tool worker = Lab.Start("host worker --threads 1");
        await Task.WhenAll(first.ExitsWithAsync(0), second.ExitsWithAsync(0));

        Assert.Equal(["0.7 ok", "0.7 ok"], Lab.Results("first").Select(row => $"{row["T"]} {row["status"]}"));
        Assert.Equal(["0.8 ok", "0.8 ok"], Lab.Results("second").Select(row => $"{row["T"]} {row["status"]}"));
        Assert.Equal([Lab.UsualJoinFile], FilesWithAKey());
        Assert.DoesNotContain("warning", first.Error + second.Error + worker.Error);
    }

    [Fact]
    public async Task Without_a_usable_variable_the_key_goes_below_the_home_folder()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows does not take its folders from the environment.");
        (string, string)[] environment = [("XDG_CONFIG_HOME", "."), ("HOME", Lab.In("ann"))];
        await Lab.RunAsync($"{Small} --out run --listen 127.0.0.1:0", environment);
        Assert.Equal([Lab.In("ann/.config/iocluster/join.json")], FilesWithAKey());
    }

    [Fact]
    public async Task A_sweep_stays_listed_while_others_come_and_go()
    {
        using var reception = new Reception(new HostPort("127.0.0.1", _site.Port), [], Lab.In("join.json"));
        reception.Open(isStandby: false, _ => { });
        HostPort[] others =
            [.. Enumerable.Range(1, JoinFile.MaxAddresses).Select(port => new HostPort("127.0.0.1", port))];
        Assert.Equal(others, JoinFile.Announce(Lab.In("join.json"), others).Addresses);
        await Wait.UntilAsync(() => JoinFile.Read(Lab.In("join.json")).Addresses[0].Port == _site.Port, "its address");
    }

    [Fact]
    public async Task A_key_left_in_a_folder_is_not_trusted_and_the_printed_command_brings_its_workers_back()
    {
        string sweep = $"{Small} --out 'my run' --threads 0 --listen 127.0.0.1:{_site.Port}";
        _site.MakeJoinFile("my run/join.json");
        File.Copy(Lab.In("my run/join.json"), Lab.In("copy.json"));
        Tool worker = Lab.Start("host worker copy.json --threads 1");
        Tool before = Lab.Start(sweep);
        await worker.SaysAsync("its certificate is not the one in this join file");
        await before.SaysAsync("my run/join.json holds a cluster's private key");

        await RunPrintedCommandAsync(before);
        await before.SaysAsync("now holds another key");
        await before.KillAsync();
        Assert.DoesNotContain("warning", (await Lab.RunAsync(sweep)).Error);
        Assert.Equal([Lab.UsualJoinFile, Lab.In("copy.json")], FilesWithAKey());
    }

    [Fact]
    public async Task Moving_a_left_key_overwrites_no_other()
    {
        string usual = _site.MakeJoinFile(Lab.UsualJoinFile).Key.PrivateKey;
        string left = _site.MakeJoinFile("run/join.json").Key.PrivateKey;
        Tool chosen = await Lab.RunAsync($"{Small} --out run --listen 127.0.0.1:0 --join-file ./run/join.json");
        Assert.DoesNotContain("warning", chosen.Error);

        await RunPrintedCommandAsync(await Lab.RunAsync("sweep run"));
        Assert.Equal([left, usual], FilesWithAKey().Select(file => JoinFile.Read(file).Key.PrivateKey));
        await Lab.RefusedAsync("worker run/join.json", "run/join.json does not exist", Lab.UsualJoinFile);
    }

    [Fact]
    public async Task A_standby_warns_if_its_usual_file_knows_nothing_of_the_running_coordinator()
    {
        int port = Ports.Next();
        JoinFile.Announce(Lab.UsualJoinFile, [new HostPort("127.0.0.1", port)]);
        await _site.Coordinator().SaysAsync("listening");
        Tool standby = Lab.Start($"sweep {Site.Sweep} --out run --threads 0 --listen 127.0.0.1:{port} --standby");
        await standby.SaysAsync("standing by");
        Assert.Contains("lists no other coordinator", standby.Error);
    }

    [GeneratedRegex("^  (.*mv .*)$", RegexOptions.Multiline)]
    private static partial Regex PrintedCommand();

    private async Task RunPrintedCommandAsync(Tool sweep)
    {
        await sweep.SaysAsync("mv ");
        string command = PrintedCommand().Match(sweep.Error).Groups[1].Value;
        await Lab.Start([Programs.Require("sh"), "-c", command]).ExitsWithAsync(0);
    }

    private IEnumerable<string> FilesWithAKey() => Directory.GetFiles(Lab.Folder, "*", SearchOption.AllDirectories)
        .Where(file => File.ReadAllText(file).Contains("PRIVATE KEY", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal);
}
