using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using IoCluster.Sweeps.Input;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The dashboard's port. It is Kestrel without a host, which would take its addresses from the environment, write a log
/// to the terminal, and answer Ctrl-C in its own way.
/// </summary>
internal sealed class DashboardServer : IAsyncDisposable
{
    private readonly KestrelServer _kestrel;
    private readonly ISite _site;
    private readonly CancellationToken _interruption;

    private DashboardServer(KestrelServer kestrel, ISite site, Gate gate, int port, CancellationToken interruption)
    {
        _kestrel = kestrel;
        _site = site;
        _interruption = interruption;
        Gate = gate;
        Port = port;
    }

    public Gate Gate { get; }

    public int Port { get; }

    /// <summary>Starts to serve. Port 0 takes any free one. Returns null if the port is taken.</summary>
    /// <exception cref="InputException">The address cannot be used.</exception>
    public static async Task<DashboardServer?> TryStartAsync(
        ISite site, IPEndPoint address, CancellationToken interruption)
    {
        var options = new KestrelServerOptions { AddServerHeader = false };
        ListenOptions? listening = null;
        options.Listen(address, listen =>
        {
            // Kestrel notes the port that it got in these options, so they are kept.
            listening = listen;
            listen.Protocols = HttpProtocols.Http1;
        });
        IOptions<SocketTransportOptions> socketOptions = Options.Create(new SocketTransportOptions());
        var transport = new SocketTransportFactory(socketOptions, NullLoggerFactory.Instance);
        var kestrel = new KestrelServer(Options.Create(options), transport, NullLoggerFactory.Instance);
        var gate = new Gate(address.Address);
        try
        {
            await kestrel.StartAsync(new Routes(site, gate), CancellationToken.None);
            return new DashboardServer(kestrel, site, gate, listening?.IPEndPoint?.Port ?? address.Port, interruption);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            kestrel.Dispose();
            if (error.InnerException is AddressInUseException)
            {
                return null;
            }

            throw new InputException($"cannot listen on {address}: {error.GetBaseException().Message}");
        }
    }

    public void ReadAhead() => _site.ReadAhead(_interruption);

    /// <summary>
    /// Gives a page that is open a few seconds to fetch the end of the sweep, unless the program was interrupted.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        bool IsWatched() => _site.IsWatched && !_interruption.IsCancellationRequested;
        var waited = Stopwatch.StartNew();
        while (IsWatched() && waited.Elapsed < 2 * Watchers.Patience)
        {
            await Task.Delay(50, CancellationToken.None);
        }

        // Answers that are on their way get a moment. Slower ones can be abandoned, since they write nothing.
        Task moment = Task.Delay(_interruption.IsCancellationRequested ? 50 : 1000);
        await Task.WhenAny(_kestrel.StopAsync(CancellationToken.None), moment);
    }
}
