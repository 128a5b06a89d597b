using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>What <c>ssh -L</c> gives: another port of localhost, whose bytes are passed on as they are.</summary>
internal sealed class Forwarder : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<TcpClient> _connections = [];
    private readonly Uri _target;

    public Forwarder(Uri target)
    {
        _target = target;
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>The target's address as it is typed at this end.</summary>
    public Uri Address => new UriBuilder(_target) { Host = "localhost", Port = Port }.Uri;

    /// <summary>Drops every connection, as a tunnel does that is opened anew.</summary>
    public void Cut()
    {
        while (_connections.TryTake(out TcpClient? connection))
        {
            connection.Dispose();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    /// <summary>It ends with an exception when the listener is disposed.</summary>
    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = PassOnAsync(await _listener.AcceptTcpClientAsync());
        }
    }

    private async Task PassOnAsync(TcpClient near)
    {
        using (near)
        {
            _connections.Add(near);
            using var far = new TcpClient();
            await far.ConnectAsync(_target.Host, _target.Port);
            NetworkStream nearStream = near.GetStream();
            NetworkStream farStream = far.GetStream();
            await Task.WhenAny(nearStream.CopyToAsync(farStream), farStream.CopyToAsync(nearStream));
        }
    }
}
