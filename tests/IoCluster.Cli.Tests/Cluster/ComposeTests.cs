using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>docker-compose.yml without an engine: Compose reads it, and its commands are run as processes.</summary>
public sealed partial class ComposeTests
{
    [Fact]
    public void There_is_no_default_password_and_no_root()
    {
        (int code, string text) = Configuration(password: "");
        Assert.NotEqual(0, code);
        Assert.Contains("POSTGRES_PASSWORD", text);
        Assert.Equal("USER $APP_UID", File.ReadLines(Path.Combine(Lab.Repository, "Dockerfile"))
            .Last(line => line.StartsWith("USER", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Its_commands_run_a_sweep_on_workers_that_scale()
    {
        (int code, string text) = Configuration(PostgresServer.Password);
        Assert.True(code == 0, text);
        JsonNode? services = JsonNode.Parse(text)?["services"];
        using var server = new PostgresServer();
        using var site = new Site();
        Assert.Equal("iocluster", (string?)services?["database"]?["environment"]?["POSTGRES_USER"]);
        server.Query("CREATE DATABASE iocluster");

        // Volumes become folders, and the containers' network becomes loopback. Nothing else is changed.
        Tool Start(string name)
        {
            JsonNode service = services?[name] ?? throw new InvalidOperationException($"There is no service {name}.");
            Dictionary<string, string> mounts = (service["volumes"]?.AsArray() ?? [])
                .ToDictionary(volume => $"{volume?["target"]}", volume => site.Lab.In($"{volume?["source"]}"));
            string Here(JsonNode? word) => Mount().Replace($"{word}", found => mounts[found.Value])
                .Replace("0.0.0.0:4053", $"127.0.0.1:{site.Port}").Replace("=coordinator", "=127.0.0.1")
                .Replace("@database/", $"@127.0.0.1:{server.Port}/");
            return site.Lab.Start(
                [.. Lab.CommandFor("host"), .. (service["command"]?.AsArray() ?? []).Select(Here)],
                [.. (service["environment"]?.AsObject() ?? [])
                    .Select(pair => (pair.Key, pair.Key == "PGPASSWORD" ? $"{pair.Value}" : Here(pair.Value)))]);
        }

        Tool[] workers = [Start("worker"), Start("worker")];
        await Task.WhenAll(workers.Select(worker => worker.SaysAsync("Waiting for it")));
        await Start("coordinator").ExitsWithAsync(0);
        await site.Lab.RunAsync($"sweep '{Path.Combine(Lab.Repository, "cluster-config/sweeps/first.toml")}' --out alone");
        Assert.Equal(site.Lab.Read("alone/results.csv"), site.Lab.Read("runs/first/results.csv"));
        Assert.False(File.Exists(site.Lab.In("runs/first/journal.db")));
    }

    private static (int Code, string Text) Configuration(string password)
    {
        bool plugin = Programs.Find("docker") is { } docker
            && Programs.Try(new ProcessStartInfo(docker, ["compose", "version"])).Code == 0;
        string[] command = plugin ? [Programs.Require("docker"), "compose"] : [Programs.Require("docker-compose")];
        return Programs.Try(new ProcessStartInfo(command[0], [.. command[1..], "config", "--format", "json"])
        {
            WorkingDirectory = Lab.Repository,
            Environment = { ["POSTGRES_PASSWORD"] = password, ["SWEEP"] = "" },
        });
    }

    [GeneratedRegex("(?<=^|=)/[a-z]+(?=/)")]
    private static partial Regex Mount();
}
