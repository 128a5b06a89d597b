using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>
/// A coordinator's port. Nothing that arrives here reaches Akka before its sender has shown the cluster's key. The
/// first frame of a link is the coordinator's greeting: empty to welcome the worker, or else the reason why it must try
/// later.
/// </summary>
internal sealed class Listener : IDisposable
{
    /// <summary>
    /// Strangers that connect and say nothing can hold this many sockets. The oldest makes way for the next.
    /// </summary>
    private const int MostHandshakes = 256;

    /// <summary>A port scanner must not fill the log, nor the list of those that the log has named.</summary>
    private const int MostStrangersNamed = 20;

    private readonly Socket _socket;
    private readonly LinkedList<Socket> _handshakes = [];
    private readonly HashSet<IPAddress> _strangers = [];
    private volatile Action<Link>? _admit;

    private Listener(Socket socket, IPEndPoint bound)
    {
        _socket = socket;
        Bound = bound;
    }

    public IPEndPoint Bound { get; }

    /// <summary>Takes the port. Port 0 takes any free one.</summary>
    /// <exception cref="InputException">The port is taken, or the address is not this machine's.</exception>
    public static Listener Bind(HostPort address)
    {
        Socket? socket = null;
        try
        {
            IPAddress host = IPAddress.TryParse(address.Host, out IPAddress? literal) ? literal : Resolve(address);
            socket = new Socket(host.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (host.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(new IPEndPoint(host, address.Port));
            socket.Listen();
            return new Listener(socket, socket.LocalEndPoint as IPEndPoint ?? new IPEndPoint(host, address.Port));
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            throw new InputException($"cannot listen on {address}: {Explain(error, address)}");
        }
    }

    /// <summary>Starts to answer. Until <see cref="Admit"/> is called, workers are told to come back.</summary>
    public void Open(ClusterKey key, Action<string> warn) => _ = Task.Run(() => AcceptAsync(key, warn));

    /// <summary>Says who takes the links of workers from now on; null sends workers away.</summary>
    public void Admit(Action<Link>? taker) => _admit = taker;

    public void Dispose() => _socket.Dispose();

    private static IPAddress Resolve(HostPort address)
    {
        // Any other address goes before loopback, and IPv4 before IPv6.
        IPAddress[] candidates = Dns.GetHostAddresses(address.Host);
        IPAddress host = candidates.MinBy(found => (IPAddress.IsLoopback(found), found.AddressFamily))
            ?? throw new SocketException((int)SocketError.HostNotFound);
        bool wantsLoopback = address.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase);
        if (IPAddress.IsLoopback(host) && !wantsLoopback)
        {
            throw new InputException(
                $"cannot listen on {address}: here that name means {host}, which no other machine can reach. " +
                $"Use --listen 0.0.0.0:{address.Port}");
        }

        return host;
    }

    private static string Explain(SocketException error, HostPort address) => error.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse =>
            $"port {address.Port} is taken, perhaps by another sweep. Stop that, or give --listen another port",
        SocketError.AccessDenied => $"this user may not open port {address.Port}. Give --listen a port above 1023",
        SocketError.AddressNotAvailable or SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData =>
            $"{address.Host} is not an address of this machine. Use --listen 0.0.0.0:{address.Port}, " +
            "with --advertise if workers know the machine by another name",
        _ => error.Message,
    };

    private async Task AcceptAsync(ClusterKey key, Action<string> warn)
    {
        while (!_socket.SafeHandle.IsClosed)
        {
            try
            {
                Socket peer = await _socket.AcceptAsync();
                _ = Task.Run(() => GreetAsync(peer, key, warn));
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // A peer gave up early, or the process has no file descriptor to spare just now.
                await Task.Delay(100);
            }
        }
    }

    private async Task GreetAsync(Socket peer, ClusterKey key, Action<string> warn)
    {
        IPAddress address = (peer.RemoteEndPoint as IPEndPoint)?.Address ?? IPAddress.None;
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        if (await AuthenticateAsync(peer, key, () => NameStranger(address, warn)) is not { } stream)
        {
            return;
        }

        var link = new Link(stream, address.ToString());
        if (_admit is { } taker)
        {
            link.Send([]);
            taker(link);
        }
        else
        {
            link.Send(Encoding.UTF8.GetBytes("it is not coordinating yet"));
            link.Finish();
        }
    }

    private async Task<SslStream?> AuthenticateAsync(Socket peer, ClusterKey key, Action onStranger)
    {
        var place = new LinkedListNode<Socket>(peer);
        lock (_handshakes)
        {
            _handshakes.AddLast(place);
            if (_handshakes is { Count: > MostHandshakes, First: { } oldest })
            {
                _handshakes.Remove(oldest);
                oldest.Value.Dispose();
            }
        }

        SslStream? stream = null;
        try
        {
            peer.NoDelay = true;
            stream = new SslStream(new NetworkStream(peer, ownsSocket: true));
            using var patience = new CancellationTokenSource(Link.Silence);
            await stream.AuthenticateAsServerAsync(key.AsCoordinator(), patience.Token);
            return stream;
        }
        catch (Exception error) when (error is AuthenticationException or IOException or SocketException
            or OperationCanceledException or InvalidOperationException or CryptographicException)
        {
            stream?.Dispose();
            peer.Dispose();

            // A peer that only hung up may be a worker that got through on another address.
            if (error is AuthenticationException)
            {
                onStranger();
            }

            return null;
        }
        finally
        {
            lock (_handshakes)
            {
                place.List?.Remove(place);
            }
        }
    }

    private void NameStranger(IPAddress address, Action<string> warn)
    {
        lock (_strangers)
        {
            if (_strangers.Count < MostStrangersNamed && _strangers.Add(address))
            {
                warn($"refused a connection from {address}, which did not show the certificate of this join file");
            }
        }
    }
}
