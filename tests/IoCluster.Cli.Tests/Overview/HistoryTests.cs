using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Dashboard;

namespace IoCluster.Cli.Tests.Overview;

/// <summary><c>status --history</c>. Its commands are run by a real shell.</summary>
public sealed class HistoryTests : IDisposable
{
    private const string Folder = "-it's $a run";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Each_command_brings_its_request_back_and_computes_nothing()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs a POSIX shell");

        // The long protocol is more than Linux lets one word of a command have.
        IEnumerable<string> rows = Enumerable.Range(0, 9000).Select(row => $"{row},{row % 7}.123456789012");
        _lab.Write("long.csv", $"t,gamma\n{string.Join('\n', rows)}\n");
        _lab.Write("short.csv", "t,gamma\n0,3\n10,0\n");
        _lab.Write("temperatures.csv", "T\n0.3\n0.1\n");
        _lab.Write("list.csv", "epsilon,gamma\n0.5,2\n0.25,1\n");
        _lab.Write("grid.toml", "p = '3+4'\nT = [1.5, 2]\ngamma = '''-1..1:1,\n\t5'''\ntolerance = 1e-5\n");
        string[] requests =
        [
            "--points list.csv --until decay",
            "grid.toml",
            "--model quench --T 0.2 --t-max 0.5 --protocol short.csv",
            "--model quench --points temperatures.csv --t-max 0.5 --protocol long.csv",
        ];
        List<string> tables = [];
        foreach (string request in requests)
        {
            await _lab.Start([.. Lab.CommandFor($"sweep {request}"), "--out", Folder]).ExitsWithAsync(0);
            tables.Add(_lab.Read($"{Folder}/results.csv"));
        }

        Array.ForEach(Directory.GetFiles(_lab.Folder), File.Delete);
        Dictionary<string, string> before = _lab.Snapshot();
        string[] lines = (await HistoryAsync()).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(before, _lab.Snapshot());
        Assert.Matches(@"^# 4: 2 points, last run [-\d]+ [:\d]+ UTC \(the latest\)$", lines[^2]);

        string[] commands = [.. lines.Where(line => !line.StartsWith('#'))];
        Assert.Equal(requests.Length, commands.Length);
        string tool = Lab.ShellCommandFor("");
        foreach ((string command, string table) in commands.Zip(tables))
        {
            string script = $"iocluster() {{ {tool} \"$@\"; }}; {command} --json";
            Tool repeated = await _lab.Start(["sh", "-c", script]).ExitsWithAsync(0);
            Assert.Equal(0, (int?)repeated.Json["computed"]);
            Assert.Equal(table, _lab.Read($"{Folder}/results.csv"));
        }
    }

    [Fact]
    public async Task An_old_request_keeps_its_meaning_and_one_whose_list_is_lost_says_so()
    {
        _lab.CopySample("1/simulation", "old");
        JsonNode? old = (await _lab.JsonAsync("status old --history")).Items()[^1];
        Assert.Contains("--start planted", (string?)old?["command"]);
        Assert.True((bool?)old?["latest"]);

        _lab.CopySample("1/decimation-points", "lost");
        File.Delete(Assert.Single(Directory.GetFiles(_lab.In("lost"), "points-*.csv")));
        Assert.Contains("# It cannot be brought back", (await _lab.RunAsync("status lost --history")).Output);

        await _lab.RefusedAsync("status . --history", "the folder of one sweep");
        await _lab.RefusedAsync("status old --history --watch", "do not go together");
        await _lab.RefusedAsync("status old --points-of 1", "is a grid");
        await _lab.RefusedAsync("status old --file-of 99", "from 1 to");
    }

    private Task<Tool> HistoryAsync() =>
        _lab.Start([.. Lab.CommandFor("status --history --"), Folder]).ExitsWithAsync(0);
}
