using System.Text;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Membership;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class JoinFileTests : IDisposable
{
    private readonly Site _site = new();

    private string Join => _site.Lab.In("join.json");

    public void Dispose() => _site.Dispose();

    [Fact]
    public void Coordinators_that_start_together_share_one_key_and_are_all_listed()
    {
        HostPort[] addresses = [.. Enumerable.Range(1, 8).Select(port => new HostPort("127.0.0.1", port))];
        ParallelQuery<HostPort> atOnce = addresses.AsParallel().WithDegreeOfParallelism(8);
        string[] keys = [.. atOnce.Select(one => JoinFile.Announce(Join, [one]).Key.PrivateKey)];
        JoinFile file = JoinFile.Read(Join);
        Assert.Equal([file.Key.PrivateKey], keys.Distinct());
        Assert.Equal(addresses, file.Addresses.OrderBy(address => address.Port));
        Assert.Equal([Join], Directory.GetFiles(_site.Lab.Folder));
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(Join) == OwnerOnly);
    }

    [Fact]
    public void The_newest_addresses_come_first_and_the_oldest_drop_out()
    {
        for (int port = 1; port <= 40; port++)
        {
            JoinFile.Announce(Join, [new HostPort("127.0.0.1", port)]);
        }

        IEnumerable<int> newestFirst = Enumerable.Range(9, JoinFile.MaxAddresses).Reverse();
        Assert.Equal(newestFirst, JoinFile.Read(Join).Addresses.Select(address => address.Port));
    }

    /// <summary>
    /// The first format, spelled out here so that a change to the writer cannot hide one to the reader.
    /// </summary>
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_file_of_format_1_opens_also_after_a_windows_editor_saved_it(string encoding)
    {
        var key = ClusterKey.Generate();
        string text = $$"""
            {
              "format": 1,
              "addresses": [ "10.0.0.7:4053", "[fd00::7]:4053", "lab7:4053" ],
              "certificate": "{{key.Certificate.Replace("\n", "\\n")}}",
              "key": "{{key.PrivateKey.Replace("\n", "\\n")}}"
            }
            """;
        File.WriteAllText(Join, text.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));
        JoinFile file = JoinFile.Read(Join);
        Assert.Equal([new("10.0.0.7", 4053), new("fd00::7", 4053), new HostPort("lab7", 4053)], file.Addresses);
        Assert.Equal(key.Certificate, file.Key.Certificate);
    }

    [Fact]
    public void Every_kind_of_damage_is_named()
    {
        string key = _site.MakeJoinFile().Key.PrivateKey.Replace("\n", "\\n"), whole = File.ReadAllText(Join);
        string[] damaged =
        [
            "", "[]", "null", "{}", whole[..^20], whole.Replace("\"format\": 1", "\"format\": \"one\""),
            whole.Replace($":{_site.Port}", ""), whole.Replace("\"addresses\": [", "\"addresses\": [7,"),
            whole.Replace("\"key\"", "\"kex\""),
            whole.Replace("BEGIN CERT", "BEGIN CURT"),
            whole.Replace(key, ClusterKey.Generate().PrivateKey.Replace("\n", "\\n")),
        ];
        Assert.All(damaged, text =>
        {
            File.WriteAllText(Join, text);
            Assert.Contains($"{Join} is damaged", Assert.Throws<InputException>(() => JoinFile.Read(Join)).Message);
        });

        File.WriteAllText(Join, """{ "format": 2 }""");
        Assert.Matches("format 2.* format 1", Assert.Throws<InputException>(() => JoinFile.Read(Join)).Message);
    }

    [Fact]
    public async Task A_missing_or_damaged_join_file_and_a_taken_port_are_refused()
    {
        Lab lab = _site.Lab;
        await lab.RefusedAsync("worker join.json", "join.json does not exist");
        lab.Write("notes.json", "{ \"mine\": true }");
        await lab.RefusedAsync("worker notes.json", "notes.json is damaged");
        await lab.RefusedAsync("sweep --T 0.7 --listen 127.0.0.1:0 --join-file notes.json", "notes.json is damaged");
        await lab.RefusedAsync("sweep --T 0.7 --listen 4053", "--listen", "0.0.0.0:4053");
        await lab.RefusedAsync("sweep --T 0.7 --advertise lab7", "--advertise", "--listen");
        using Listener taken = Listener.Bind(new HostPort("127.0.0.1", _site.Port));
        await lab.RefusedAsync($"sweep --T 0.7 --listen 127.0.0.1:{_site.Port}", $"port {_site.Port} is taken");
    }

    [Theory]
    [InlineData("440", "", false)]
    [InlineData("440", "elsewhere", true)]
    [InlineData("444", "", true)]
    public async Task Only_systemd_may_leave_a_join_file_open_to_its_group(string mode, string credentials, bool warns)
    {
        _site.MakeJoinFile();
        Programs.Run("chmod", mode, Join);
        Tool worker = _site.Lab.Start($"host worker '{Join}'", ("CREDENTIALS_DIRECTORY", _site.Lab.In(credentials)));
        await worker.SaysAsync("cannot reach");
        Assert.Equal(warns, worker.Error.Contains("other users can read", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_join_file_that_others_can_read_is_used_with_a_warning()
    {
        _site.MakeJoinFile();
        Programs.Run("chmod", "644", Join);
        Tool worker = _site.Worker("warned"), coordinator = _site.Coordinator();
        await Task.WhenAll(worker.SaysAsync("chmod 600 join.json"), coordinator.SaysAsync("chmod 600 join.json"));
        await _site.WorkingAsync("warned");

        // The same command again is told who runs the sweep, not only that its port is taken.
        Assert.Contains($"process {coordinator.Id}", (await _site.Coordinator().ExitsWithAsync(2)).Error);
    }
}
