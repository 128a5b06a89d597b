using System.Diagnostics;
using System.Text;
using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>The script for SSH, the Slurm batch file and the systemd unit.</summary>
public sealed class DeployTests : IDisposable
{
    private readonly Site _site = new();

    private Lab Lab => _site.Lab;

    public void Dispose() => _site.Dispose();

    [Fact]
    public void The_scripts_pass_shellcheck() =>
        Assert.Equal("",
            Programs.Run("shellcheck",
            [
                .. Directory.GetFiles(Ours("scripts"), "*.sh"),
                Ours("cluster-config/worker.sbatch"),
                Ours("cluster-config/compose/coordinator.sh"),
            ]));

    [Fact]
    public async Task Workers_are_started_listed_and_stopped_over_ssh()
    {
        (string, string)[] environment =
            [("SSH_CONFIG", await StartSshdAsync()), ("IOCLUSTER_COPY", _site.Executable())];
        Task<Tool> ScriptAsync(int code, params string[] words) =>
            Lab.Start([Programs.Require("bash"), Ours("scripts/workers.sh"), .. words], environment)
                .ExitsWithAsync(code);
        Tool coordinator = _site.Coordinator();
        await coordinator.SaysAsync("listening");
        File.WriteAllText(
            Lab.In("notepad.txt"), "desk1\r\n\r\n# the window side\r\n\tdesk2  # Ann's\r\ndesk1\r\n", Encoding.UTF8);
        File.WriteAllText(Lab.In("powershell.txt"), "desk1\r\nswitched-off\r\ndesk2", Encoding.Unicode);
        Lab.Write("bad.txt", "desk1\n-oProxyCommand=x\n");
        const string Name = "it's $(a) `b` \"c\" & <d>";
        try
        {
            Assert.Contains("is not a host", (await ScriptAsync(2, "list", "bad.txt")).Error);
            Assert.Contains("did not start: error: --threads",
                (await ScriptAsync(1, "start", "notepad.txt", "join.json", "--threads", "0")).Output);
            Tool started = await ScriptAsync(0, "start", "notepad.txt", "join.json", "--threads", "1", "--name", Name);
            Assert.Matches(
                @"\Adesk1: started as process \d+\n(desk1: it cannot give way.*\n)?desk2: started as process \d+\n",
                started.Output);
            await Lab.StatusAsync(
                "run",
                status => status.Workers.Count(worker => worker is { Name: Name, Connected: true, Done: > 0 }) == 2);
            Directory.CreateDirectory(Lab.In("config/iocluster"));
            File.Copy(Lab.In("join.json"), Lab.UsualJoinFile);
            Assert.Contains("desk2: already running", (await ScriptAsync(0, "start", "notepad.txt")).Output);
            Assert.Matches(
                "desk1: running.*working for the coordinator.*\nswitched-off: .*refused\ndesk2: running",
                (await ScriptAsync(1, "list", "powershell.txt")).Output);
            string[] logs = Directory.GetFiles(Lab.In("desk1"), "log", SearchOption.AllDirectories);
            Assert.DoesNotContain("chmod", string.Concat(logs.Select(File.ReadAllText)));
        }
        finally
        {
            await ScriptAsync(0, "stop", "notepad.txt");
        }

        Assert.Equal("desk1: not running\ndesk2: not running\n", (await ScriptAsync(0, "list", "notepad.txt")).Output);
        await Lab.StatusAsync("run", status => status.Workers.All(worker => !worker.Connected));
    }

    [Fact]
    public async Task The_batch_file_keeps_to_its_job_and_passes_on_signals()
    {
        Tool job = Lab.Start(
            [Programs.Require("sh"), Ours("cluster-config/worker.sbatch"), "join.json", "--name", "node7"],
            ("IOCLUSTER", _site.Executable()), ("SLURM_CPUS_PER_TASK", "3"),
            ("SLURM_MEM_PER_CPU", "400"), ("SLURM_JOB_ID", "12"));
        await job.SaysAsync("worker node7 lends 3 threads and 900M");
        _site.Coordinator();
        await _site.WorkingAsync("node7");
        job.Signal("TERM");
        Assert.Contains("handed its tasks back", (await job.ExitsWithAsync(0)).Error);
    }

    [Fact]
    public async Task The_batch_file_finds_the_usual_join_file_and_fails_if_the_worker_does()
    {
        Directory.CreateDirectory(Lab.In("config/iocluster"));
        Lab.Write(Lab.UsualJoinFile, "{}");
        Tool job = Lab.Start(
            [Programs.Require("sh"), Ours("cluster-config/worker.sbatch")], ("IOCLUSTER", _site.Executable()));
        Assert.Contains($"{Lab.UsualJoinFile} is damaged", (await job.ExitsWithAsync(2)).Error);
    }

    [Fact]
    public async Task The_systemd_unit_is_valid_and_its_command_works()
    {
        string unit = File.ReadAllText(Ours("cluster-config/iocluster-worker.service"))
            .Replace("=/usr/local/bin/iocluster", $"={_site.Executable()}");
        Lab.Write("worker.service", unit);
        string analyze = Programs.Require("systemd-analyze");
        (int code, string complaints) =
            Programs.Try(new ProcessStartInfo(analyze, ["verify", Lab.In("worker.service")]));
        Assert.True(code == 0 && !complaints.Contains("worker.service", StringComparison.Ordinal), complaints);

        // A weight counts only among siblings, so the worker's group must stand beside that of the users.
        Assert.Contains("\nSlice=-.slice\n", unit);
        Assert.Contains("\nCPUWeight=idle\n", unit);

        _site.MakeJoinFile();
        string command = unit.Split('\n')
            .Single(line => line.StartsWith("ExecStart=", StringComparison.Ordinal))["ExecStart=".Length..];
        string inLab = command.Replace("%d", Lab.Folder);
        Tool worker = Lab.Start(["sh", "-c", $"exec {inLab}"], ("OPTIONS", "--threads 2 --name desk"));
        await worker.SaysAsync("worker desk lends 2 threads");
        worker.Signal("TERM");
        Assert.Contains($"SuccessExitStatus={await worker.ExitAsync()}\n", unit);
    }

    [Fact]
    public async Task The_queues_unit_is_valid_and_its_command_works()
    {
        string unit = File.ReadAllText(Ours("cluster-config/iocluster-queue.service"))
            .Replace("=/usr/local/bin/iocluster", $"={_site.Executable()}")
            .Replace("/srv/iocluster", Lab.Folder)
            .Replace("0.0.0.0:4053", $"127.0.0.1:{_site.Port}");
        Lab.Write("queue.service", unit);
        var verify = new ProcessStartInfo(Programs.Require("systemd-analyze"), ["verify", Lab.In("queue.service")]);
        (int code, string complaints) = Programs.Try(verify);
        Assert.True(code == 0 && !complaints.Contains("queue.service", StringComparison.Ordinal), complaints);

        string command = unit.Split('\n').Single(line => line.StartsWith("ExecStart=", StringComparison.Ordinal));
        command = command["ExecStart=".Length..].Replace("%S", Lab.In("state"));
        Tool queue = Lab.Start(["sh", "-c", $"exec {command}"], ("OPTIONS", "--threads 3"));
        await queue.SaysAsync("the queue is running, with 3 threads here");
        queue.Signal("TERM");
        Assert.Contains($"SuccessExitStatus={await queue.ExitAsync()}\n", unit);
        Assert.True(File.Exists(Lab.In("state/iocluster/join.json")));
    }

    private static string Ours(string path) => Path.Combine(Lab.Repository, path);

    /// <summary>
    /// Starts an sshd on loopback for each of two desks, with a home folder of its own. Returns ssh's configuration.
    /// </summary>
    private async Task<string> StartSshdAsync()
    {
        string sshd = Programs.Require("sshd");
        Programs.Run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", Lab.In("key"));
        if (Environment.IsPrivilegedProcess && OperatingSystem.IsLinux())
        {
            // Root's sshd insists on this empty folder, which its service makes where that has run.
            Directory.CreateDirectory("/run/sshd");
        }

        string client = $"Host switched-off\nPort {Ports.Next()}\n";
        foreach (string desk in new[] { "desk1", "desk2" })
        {
            int port = Ports.Next();
            Directory.CreateDirectory(Lab.In(desk));
            Lab.Write($"{desk}.conf", $"""
                ListenAddress 127.0.0.1:{port}
                HostKey {Lab.In("key")}
                AuthorizedKeysFile {Lab.In("key.pub")}
                AuthenticationMethods publickey
                StrictModes no
                PidFile none
                SetEnv HOME={Lab.In(desk)}
                """);
            await Lab.Start([sshd, "-D", "-e", "-f", Lab.In($"{desk}.conf")]).SaysAsync("Server listening");
            client += $"Host {desk}\nPort {port}\n";
        }

        Lab.Write("known_hosts", $"lab {Lab.Read("key.pub")}");
        Lab.Write("ssh.conf", $"""
            {client}Host *
            HostName 127.0.0.1
            HostKeyAlias lab
            IdentityFile {Lab.In("key")}
            IdentitiesOnly yes
            UserKnownHostsFile {Lab.In("known_hosts")}
            """);
        return Lab.In("ssh.conf");
    }
}
