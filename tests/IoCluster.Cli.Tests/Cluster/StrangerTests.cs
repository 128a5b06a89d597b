using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.Serialization;
using System.Security.Authentication;
using Akka.Actor;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.TestHost;
using Status = IoCluster.Sweeps.Solvers.Status;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>What a coordinator makes of peers that are not sound workers.</summary>
public sealed class StrangerTests : IDisposable
{
    private readonly Site _site = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task A_peer_without_the_key_hears_nothing_and_rubbish_costs_only_its_own_link()
    {
        Tool coordinator = _site.Coordinator(), sound = _site.Worker("sound");
        await _site.WorkingAsync("sound");
        ClusterKey ours = JoinFile.Read(_site.Lab.In("join.json")).Key;
        ClusterKey foreign = _site.MakeJoinFile("foreign.json").Key;
        byte[] rubbish = new byte[10_000];
        new Random(1).NextBytes(rubbish);
        using TcpClient mute = await ConnectAsync();

        await AnswerToAsync(rubbish, null);
        await AnswerToAsync("GET / HTTP/1.1\r\n\r\n"u8.ToArray(), null);
        SslStreamCertificateContext? foreignCertificate = foreign.AsWorker(() => { }).ClientCertificateContext;
        foreach (SslStreamCertificateContext? shown in new[] { null, foreignCertificate })
        {
            SslClientAuthenticationOptions options = ours.AsWorker(() => { });
            options.ClientCertificateContext = shown;
            Assert.Empty(await AnswerToAsync([], options));
        }

        // With the key there is a greeting, an empty frame, and then the link is closed for the fault.
        byte[] tooLong = BitConverter.GetBytes(Link.MaxFrame + 1);
        byte[][] faults = [tooLong, [0xff, 0xff, 0xff, 0xff], [100, 0, 0, 0, .. rubbish]];
        foreach (byte[] fault in faults)
        {
            Assert.Equal(new byte[4], (await AnswerToAsync(fault, ours.AsWorker(() => { }))).Take(4));
        }

        await _site.Lab.Start("host worker foreign.json --name foreign")
            .SaysAsync("its certificate is not the one in this join file");
        await _site.WorkingAsync("sound");
        Assert.Equal(["sound"], _site.Status?.Workers.Select(worker => worker.Name));
        Assert.Equal((1, 1), (coordinator.Times("refused a connection from 127.0.0.1"), sound.Times(Site.Welcome)));
        await _site.FinishAsync(coordinator);
    }

    [Fact]
    public async Task Another_protocol_is_refused_and_only_whole_blocks_of_this_sweep_are_recorded()
    {
        Tool coordinator = _site.Coordinator();
        await _site.Lab.StatusAsync("run", status => status.Waiting is not null);
        Link? link = null;
        while (link is null)
        {
            (link, _) = await Dialer.DialAsync(JoinFile.Read(_site.Lab.In("join.json")), Cancellation);
        }

        using ActorSystem system = Star.StartWorker(link);
        var heard = new ConcurrentQueue<object>();
        IActorRef self = system.ActorOf(Props.Create<Recorder>(heard));
        void Send(object message) => Star.FindHub(system).Tell(message, self);
        Task<T> HearAsync<T>(Func<T, bool> which) where T : class =>
            Wait.ForAsync(() => heard.OfType<T>().FirstOrDefault(which), coordinator);
        Hello Greeting(int protocol, long id) =>
            new(protocol, "9.9.9", new WorkerInfo(new(id), "odd", 1, 1 << 30),
                new Dictionary<string, int> { [SleepySolver.Kind.Name] = 1 });

        // Neither side has a serializer for anything else, and a peer cannot stop the coordinator.
        Assert.Throws<SerializationException>(() => system.Serialization.FindSerializerFor(new Version(1, 0)));
        Assert.Throws<SerializationException>(() => system.Serialization.Deserialize("{}"u8.ToArray(), 1, ""));
        Send(PoisonPill.Instance);

        Send(Greeting(MessageFormat.Protocol + 1, id: 1));
        string reason = (await HearAsync<Refused>(_ => true)).Reason;
        int protocol = MessageFormat.Protocol;
        Assert.Matches($"9.9.9 with protocol {protocol + 1}.* with protocol {protocol}", reason);
        await coordinator.SaysAsync(reason);

        long number = 0;
        void SendBlock(Assignment task, Identity identity, long point, double[] values, Action<byte[]>? spoil = null)
        {
            var rows = new RowBlockBuilder(new BlockHead(identity, task.Points, "9.9.9", "odd"), most: 1);
            rows.Add(point, new Row(Status.Ok, values));
            byte[] block = rows.Build().Bytes.ToArray();
            spoil?.Invoke(block);
            Send(new SentBlock(new Report(new(2), task.Lease, 1, Ends: true), ++number, block));
        }

        Send(Greeting(MessageFormat.Protocol, id: 2));
        Assignment probe = (await HearAsync<Assign>(_ => true)).Assignment;
        Send(new Fetch(probe.Points, Piece: 0));
        double[] known = (await HearAsync<Fetched>(_ => true)).Piece.Values.ToArray();
        SendBlock(probe, probe.Identity, 0, [SleepySolver.Tau(known[0], known[1])]);
        Assignment task = (await HearAsync<Assign>(assign => assign.Assignment.Lease != probe.Lease)).Assignment;

        Send(new Fetch(task.Points, Piece: -1));
        SendBlock(task, task.Identity, 0, [42], block => block[^3] ^= 1);
        SendBlock(task, task.Identity with { Revision = 2 }, 0, [42]);
        SendBlock(task, probe.Identity, 0, [42]);
        SendBlock(task with { Points = probe.Points }, task.Identity, 0, [42]);
        SendBlock(task, task.Identity, Site.Points + 1, [42]);
        SendBlock(task, task.Identity with { Columns = ["tau_alpha", "more"] }, 0, [42, 42]);
        SendBlock(task, task.Identity with { Columns = [] }, 0, []);
        await HearAsync<Acknowledged>(receipt => receipt.Number == number);
        Assert.Empty(_site.Lab.StoredUnits("run"));
        await coordinator.SaysAsync("not whole");

        // The same row with the right value is taken, so it was the faults that kept the others out.
        SendBlock(task, task.Identity, 0, [SleepySolver.Tau(0.5, 0)]);
        await HearAsync<Acknowledged>(receipt => receipt.Number == number);
        Assert.Single(_site.Lab.StoredUnits("run"));
        await system.Terminate();
        await _site.FinishAsync(coordinator);
    }

    private async Task<TcpClient> ConnectAsync()
    {
        var client = new TcpClient(AddressFamily.InterNetwork);
        await client.ConnectAsync(IPAddress.Loopback, _site.Port, Cancellation);
        return client;
    }

    /// <summary>
    /// Sends bytes, in plain or through TLS, and returns all that comes back before the coordinator hangs up.
    /// </summary>
    private async Task<byte[]> AnswerToAsync(byte[] bytes, SslClientAuthenticationOptions? tls)
    {
        using TcpClient client = await ConnectAsync();
        using var answer = new MemoryStream();
        try
        {
            await using Stream stream = tls is null ? client.GetStream() : new SslStream(client.GetStream());
            if (stream is SslStream secure && tls is not null)
            {
                await secure.AuthenticateAsClientAsync(tls, Cancellation);
                byte[] greeting = new byte[4];
                await stream.ReadExactlyAsync(greeting, Cancellation);
                answer.Write(greeting);
            }

            await stream.WriteAsync(bytes, Cancellation);
            await stream.CopyToAsync(answer, Cancellation).WaitAsync(TimeSpan.FromMinutes(5), Cancellation);
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            // Hanging up with unread bytes resets the connection.
        }

        return answer.ToArray();
    }

    private sealed class Recorder(ConcurrentQueue<object> heard) : UntypedActor
    {
        protected override void OnReceive(object message) => heard.Enqueue(message);
    }
}
