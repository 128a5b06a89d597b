using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;

namespace IoCluster.Cluster.Membership;

/// <summary>How a worker finds the coordinator among the addresses of a join file.</summary>
internal static class Dialer
{
    /// <summary>A tunnel takes every connection, and only then finds out whether anyone is at its far end.</summary>
    private const string HungUp =
        "it hung up without an answer; if that is a tunnel or a forwarded port, no sweep is listening at its far end";

    /// <summary>
    /// The head start of each address over the next. One that never answers must not hold up the others.
    /// </summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(150);

    /// <summary>
    /// A network that drops packets gives no sign of it, and the next try should not be long in coming.
    /// </summary>
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(5);

    /// <summary>
    /// A link to the first coordinator that welcomes this worker, or else what went wrong at each address.
    /// </summary>
    public static async Task<(Link? Link, IReadOnlyList<string> Faults)> DialAsync(
        JoinFile file, CancellationToken stop)
    {
        if (file.Addresses.Count == 0)
        {
            return (null, ["the join file lists no address"]);
        }

        using var race = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Link? winner = null;
        async Task<string?> TryAsync(HostPort address)
        {
            try
            {
                Link link = await ConnectAsync(address, file.Key, race.Token);
                if (Interlocked.CompareExchange(ref winner, link, null) is not null)
                {
                    link.Dispose();
                }

                await race.CancelAsync();
                return null;
            }
            catch (Exception error) when (error is SocketException or IOException or AuthenticationException
                or OperationCanceledException)
            {
                return $"{address}: {Explain(error)}";
            }
        }

        // A file that has served many sweeps lists many that have ended. Those refuse at once, and cost no wait.
        List<Task<string?>> tries = [];
        foreach (HostPort address in file.Addresses.TakeWhile(_ => !race.IsCancellationRequested))
        {
            tries.Add(TryAsync(address));
            await Task.WhenAny(tries[^1], Task.Delay(HeadStart, race.Token));
        }

        string?[] faults = await Task.WhenAll(tries);
        return (winner, [.. faults.OfType<string>()]);
    }

    private static async Task<Link> ConnectAsync(HostPort address, ClusterKey key, CancellationToken stop)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        IDisposable opened = socket;
        bool stranger = false;
        try
        {
            patience.CancelAfter(ConnectPatience);
            await socket.ConnectAsync(address.Host, address.Port, patience.Token);
            patience.CancelAfter(Link.Silence);
            var stream = new SslStream(new NetworkStream(socket, ownsSocket: true));
            opened = stream;
            await stream.AuthenticateAsClientAsync(key.AsWorker(() => stranger = true), patience.Token);
            var link = new Link(stream, address.ToString());
            opened = link;
            byte[] greeting = await link.ReceiveAsync().WaitAsync(patience.Token)
                ?? throw new IOException(await link.Closed);

            // An empty greeting is a welcome. Any other is the reason why the worker must try later.
            return greeting.Length == 0 ? link : throw new IOException(Encoding.UTF8.GetString(greeting));
        }
        catch (Exception error)
        {
            opened.Dispose();
            if (stranger)
            {
                throw new IOException(
                    "its certificate is not the one in this join file; copy the coordinator's join file again");
            }

            if (error is AuthenticationException)
            {
                throw new IOException("the TLS handshake failed; another program may have that port");
            }

            if (error is IOException && opened is not Link)
            {
                throw new IOException(HungUp);
            }

            throw;
        }
    }

    private static string Explain(Exception error) => error switch
    {
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "no sweep is listening there",
        SocketException { SocketErrorCode: SocketError.ConnectionReset } => HungUp,
        SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData } =>
            "the name is not known here",
        SocketException { SocketErrorCode: SocketError.HostUnreachable or SocketError.NetworkUnreachable } =>
            "there is no route to it",
        OperationCanceledException or SocketException { SocketErrorCode: SocketError.TimedOut } =>
            "no answer; the machine may be off, or a firewall in the way",
        _ => error.Message,
    };
}
