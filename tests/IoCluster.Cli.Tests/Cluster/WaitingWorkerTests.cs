using System.Net;
using System.Net.Sockets;
using System.Text;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Membership;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>A worker that has no coordinator yet waits, and says truly what for.</summary>
public sealed class WaitingWorkerTests : IDisposable
{
    private readonly Site _site = new();

    private Lab Lab => _site.Lab;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task A_join_file_is_waited_for_until_it_is_whole_and_idle_time_counts_from_then()
    {
        Lab.Write("join.json", "");
        Tool worker = Lab.Start("host worker join.json --wait --idle-exit 1s");
        await worker.SaysAsync("still empty");

        // A worker that starts later and has the same idle time shows that this time has passed.
        _site.MakeJoinFile("whole.json");
        await Lab.RunAsync("host worker whole.json --wait --idle-exit 2s");
        Assert.False(worker.HasExited);

        File.Move(Lab.In("whole.json"), Lab.In("join.json"), overwrite: true);
        Assert.Contains("no sweep is listening there", (await worker.ExitsWithAsync(0)).Error);
        Assert.DoesNotContain("damaged", worker.Error);
    }

    [Fact]
    public async Task Every_beginning_of_a_join_file_is_yet_to_come_and_nothing_else_is()
    {
        _site.MakeJoinFile();
        string whole = Lab.Read("join.json").TrimEnd();
        bool IsYetToCome(string text)
        {
            Lab.Write("part.json", text);
            return JoinFile.IsYetToCome(Lab.In("part.json"));
        }

        Assert.All(Enumerable.Range(0, whole.Length), length => Assert.True(IsYetToCome(whole[..length])));
        Assert.All([whole, "{}", "T,gamma"], text => Assert.False(IsYetToCome(text)));
        await Lab.RefusedAsync("worker part.json --wait", "part.json is damaged");
    }

    [Theory]
    [InlineData("closes", "no sweep is listening at its far end")]
    [InlineData("resets", "no sweep is listening at its far end")]
    [InlineData("answers", "another program may have that port")]
    public async Task Only_a_port_that_answers_in_another_tongue_is_blamed_on_TLS(string manner, string fault)
    {
        using var port = new TcpListener(IPAddress.Loopback, _site.Port);
        port.Start();
        Task<(Link? Link, IReadOnlyList<string> Faults)> dialing = Dialer.DialAsync(_site.MakeJoinFile(), Cancellation);
        using Socket peer = await port.AcceptSocketAsync(Cancellation);
        switch (manner)
        {
            case "closes":
                peer.Shutdown(SocketShutdown.Send);
                break;
            case "resets":
                peer.Close(timeout: 0);
                break;
            default:
                peer.Send(Encoding.ASCII.GetBytes("HTTP/1.1 400 Bad Request\r\n\r\n"));
                break;
        }

        Assert.Contains(fault, Assert.Single((await dialing).Faults));
    }
}
