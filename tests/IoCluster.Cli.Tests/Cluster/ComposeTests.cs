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

        Tool Start(string name) => StartService(site, services, name, server.Port);
        Tool[] workers = [Start("worker"), Start("worker")];
        await Task.WhenAll(workers.Select(worker => worker.SaysAsync("Waiting for it")));
        Assert.All(workers, worker => Assert.Contains("and 1G of memory", worker.Error));

        // Docker brings back after a reboot only what it restarts at every end, so the coordinator must not end.
        Assert.All(services?.AsObject() ?? [], pair => Assert.Equal("unless-stopped", (string?)pair.Value?["restart"]));
        for (int boot = 1; boot <= 2; boot++)
        {
            Tool coordinator = Start("coordinator");
            await coordinator.SaysAsync("The sweep is finished");
            coordinator.Signal("TERM");
            await coordinator.ExitsWithAsync(143);
        }

        // The folder that users fetch has all that it takes to carry on, with no database.
        string example = Path.Combine(Lab.Repository, "cluster-config/sweeps/first.toml");
        await site.Lab.RunAsync($"sweep '{example}' --out alone");
        Assert.Equal(site.Lab.Read("alone/results.csv"), site.Lab.Read("runs/finished/first/results.csv"));
        Assert.Equal(0, (int?)(await site.Lab.JsonAsync("sweep runs/finished/first"))["computed"]);
    }

    [Fact]
    public async Task Its_queue_runs_what_is_entered_with_no_database()
    {
        JsonNode? services = JsonNode.Parse(Configuration(PostgresServer.Password).Text)?["services"];
        Assert.Equal(["queue"], services?["queue"]?["profiles"]?.AsArray().Select(profile => (string?)profile));
        using var site = new Site();
        Tool queue = StartService(site, services, "queue", databasePort: 0);
        await StartService(site, services, "worker", databasePort: 0).SaysAsync("which has no work for now");

        await site.Lab.RunAsync("sweep --T 0.7 --gamma 0,1 --out runs/small --queue runs/lab");

        await queue.SaysAsync("runs/small: finished");
        Assert.Equal(2, site.Lab.Results("runs/small").Count);
    }

    [Fact]
    public void What_goes_to_the_engine_is_enough_for_the_build_to_know_its_commit()
    {
        using var lab = new Lab();
        string Git(params string[] words) => Programs.Run("git", ["-C", lab.In("clone"), .. words]).Trim();
        Directory.CreateDirectory(lab.In("clone"));
        Git("init", "--quiet");
        Git("-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "--allow-empty", "--message=Begin");
        Git("pack-refs", "--all");

        Directory.CreateDirectory(lab.In("context/.git"));
        IEnumerable<string> sent = File.ReadLines(Path.Combine(Lab.Repository, ".dockerignore"))
            .Where(line => line.StartsWith("!.git", StringComparison.Ordinal));
        Programs.Run("cp", ["-R", .. sent.Select(line => lab.In($"clone/{line[1..]}")), lab.In("context/.git")]);
        lab.Write("context/tool.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
            </Project>
            """);
        string said = Programs.Run(
            "dotnet", "msbuild", lab.In("context"), "-nodeReuse:false", "-warnAsError",
            "-target:InitializeSourceControlInformation", "-getProperty:SourceRevisionId");
        Assert.Equal(Git("rev-parse", "HEAD"), said.Trim());
    }

    /// <summary>Volumes become folders, and the containers' network loopback. Nothing else is changed.</summary>
    private static Tool StartService(Site site, JsonNode? services, string name, int databasePort)
    {
        JsonNode service = services?[name] ?? throw new InvalidOperationException($"There is no service {name}.");
        Dictionary<string, string> mounts = (service["volumes"]?.AsArray() ?? [])
            .ToDictionary(volume => $"{volume?["target"]}", volume => site.Lab.In($"{volume?["source"]}"));
        string Here(JsonNode? word) => Mount().Replace($"{word}", found => mounts[found.Value])
            .Replace("0.0.0.0:4053", $"127.0.0.1:{site.Port}").Replace($"--advertise={name}", "--advertise=127.0.0.1")
            .Replace("@database/", $"@127.0.0.1:{databasePort}/");
        string executable = File.Exists(site.Lab.In("iocluster")) ? site.Lab.In("iocluster") : site.Executable();
        IEnumerable<string> program = service["entrypoint"]?.AsArray().Select(Here) ?? [executable];
        IEnumerable<(string, string)> variables = (service["environment"]?.AsObject() ?? [])
            .Select(pair => (pair.Key, pair.Key == "PGPASSWORD" ? $"{pair.Value}" : Here(pair.Value)));
        return site.Lab.Start(
            [.. program, .. (service["command"]?.AsArray() ?? []).Select(Here)],
            [.. variables, ("PATH", $"{site.Lab.Folder}:{Environment.GetEnvironmentVariable("PATH")}")]);
    }

    private static (int Code, string Text) Configuration(string password)
    {
        bool plugin = Programs.Find("docker") is { } docker
            && Programs.Try(new ProcessStartInfo(docker, ["compose", "version"])).Code == 0;
        string[] command = plugin ? [Programs.Require("docker"), "compose"] : [Programs.Require("docker-compose")];
        return Programs.Try(new ProcessStartInfo(command[0], [.. command[1..], "config", "--format", "json"])
        {
            WorkingDirectory = Lab.Repository,
            Environment =
            {
                ["POSTGRES_PASSWORD"] = password,
                ["SWEEP"] = "",
                ["WORKER_MEMORY"] = "",
                ["COMPOSE_PROFILES"] = "queue",
            },
        });
    }

    [GeneratedRegex("(?<=^|=)/[a-z]+(?=/)")]
    private static partial Regex Mount();
}
