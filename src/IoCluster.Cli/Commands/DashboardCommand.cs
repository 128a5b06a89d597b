using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Reports.Dashboard;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster dashboard</c>, and the same page for <c>sweep --dashboard</c>.</summary>
internal static class DashboardCommand
{
    private static readonly HostPort Usual = new("127.0.0.1", 4054);

    public static Option ForSweep => CommandLine.Flag("dashboard", $"Show the sweep at http://{Usual} while it runs");

    public static Command Create(App app) => new Command("dashboard", "Show a sweep in a browser, while it runs or afterwards.")
        {
            CommandLine.Argument("folder", "The sweep's folder"),
        }
        .With(
        [
            CommandLine.Value(
                "listen", "host:port", $"Where to serve the page; beyond this machine it gets a token [default: {Usual}]"),
            .. JournalOptions.ForReading,
        ])
        .WithExamples("""
            iocluster dashboard runs/first
            iocluster dashboard runs/first --listen 0.0.0.0:4054
            """)
        .Does(request => RunAsync(app, request));

    /// <summary>Serves a folder's page, and says where. With no address, any free port stands in for the usual one.</summary>
    public static async Task<DashboardServer> StartAsync(
        App app, SweepFolder folder, Journal journal, HostPort? listen, Action<string> say)
    {
        OpenSsl.Require();
        var stored = new StoredSweep(app.Catalog, folder, journal);
        var source = new SweepSource(
            folder, journal, stored.ReadFirstRound, stored.ReadSweep, journal.IsLocked, journal.IsLockedBy);
        HostPort address = listen ?? Usual;
        IPAddress host = await ResolveAsync(address.Host);
        DashboardServer server = await DashboardServer.TryStartAsync(source, new IPEndPoint(host, address.Port), app.Cancellation)
            ?? (listen is null ? await DashboardServer.TryStartAsync(source, new IPEndPoint(host, 0), app.Cancellation) : null)
            ?? throw new InputException($"cannot listen on {address}: port {address.Port} is taken. Give --listen another port");

        string name = address.IsWildcard ? Dns.GetHostName() : server.Gate.NeedsToken ? address.Host : host.ToString();
        say($"dashboard: http://{new HostPort(name, server.Port)}{server.Gate.Root}" +
            (listen is null && server.Port != Usual.Port ? $" (port {Usual.Port} is taken)" : ""));
        if (server.Gate.NeedsToken)
        {
            say("Anyone who has that address can read the sweep, and it is not encrypted");
        }

        return server;
    }

    private static async Task<ExitCode> RunAsync(App app, Request request)
    {
        HostPort? listen = request["listen"]?.Read(text => HostPort.Parse(text, Usual.Port));
        SweepFolder folder = JournalOptions.OpenStored(app, request).Folder;
        await using DashboardServer server =
            await StartAsync(app, folder, JournalOptions.OpenJournal(app, folder, request), listen, Terminal.Say);
        server.ReadAhead();
        await Task.Delay(Timeout.Infinite, app.Cancellation);
        return ExitCode.Done;
    }

    private static async Task<IPAddress> ResolveAsync(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out IPAddress? literal) ? literal
                : (await Dns.GetHostAddressesAsync(host)).MinBy(found => found.AddressFamily) ?? throw new SocketException();
        }
        catch (SocketException)
        {
            throw new InputException(
                $"cannot listen on {host}: that name is not known. For every address of this machine, use 0.0.0.0");
        }
    }
}
