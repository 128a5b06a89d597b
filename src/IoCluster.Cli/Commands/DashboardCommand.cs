using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using IoCluster.Cli.Display;
using IoCluster.Cli.Overview;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Reports.Dashboard;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster dashboard</c>, and the same pages for <c>sweep</c> and <c>queue</c>.</summary>
internal static class DashboardCommand
{
    private const int AnyFreePort = 0;

    private static readonly HostPort Usual = new("127.0.0.1", 4054);

    public static Option ForSweep => CommandLine.Flag("dashboard", $"Show the sweep at http://{Usual} while it runs");

    public static Command Create(App app) =>
        new Command("dashboard", "Show a sweep in a browser, while it runs or afterwards.")
        {
            CommandLine.Argument("folder", "A sweep's folder, a queue, or a folder of sweeps"),
        }
        .With(
        [
            CommandLine.Value(
                "listen", "host:port",
                $"Where to serve the page; beyond this machine it gets a token [default: {Usual}]"),
            .. JournalOptions.ForReading,
        ])
        .WithExamples("""
            iocluster dashboard runs/first
            iocluster dashboard runs       lists the sweeps in it, and leads to each
            iocluster dashboard runs/first --listen 0.0.0.0:4054
            """)
        .Does(request => RunAsync(app, request));

    /// <summary>
    /// Serves a folder's page, and says where. If no address is given and the usual port is taken, it takes a free one.
    /// </summary>
    public static Task<DashboardServer> StartAsync(
        App app, SweepFolder folder, Journal journal, HostPort? listen, Action<string> say) =>
        ServeAsync(app, new SweepSite(SourceOf(app, folder, journal)), listen, say);

    /// <summary>Serves the list of a queue's sweeps, with the page of each, and says where.</summary>
    public static Task<DashboardServer> StartForQueueAsync(
        App app, string queueFolder, Request options, Action<string> say) =>
        ServeAsync(app, ListOf(app, queueFolder, options, say), listen: null, say);

    /// <summary>The list says what <c>status</c> says of the same folder.</summary>
    private static ListSite ListOf(App app, string path, Request options, Action<string> say)
    {
        var survey = new Survey(app, options, [path]);
        SweepSource OpenListed(ListLine line)
        {
            var folder = new SweepFolder(line.Folder);
            if (!folder.HoldsSweep)
            {
                string reason = line.Reason is null ? "" : $": {line.Reason}";
                throw new InputException($"{folder.Path} has not begun, and its state is \"{line.State}\"{reason}");
            }

            return Open(app, folder, JournalOptions.ForFolder(options, folder), say);
        }

        return new ListSite(new ListSource(path, () => [.. survey.Read().Select(LineOf)], OpenListed));
    }

    private static ListLine LineOf(SweepLine line) =>
        new(line.Sweep.Folder.Path, line.State, line.Priority, line.Reason ?? line.Error, line.Status);

    private static SweepSource Open(App app, SweepFolder folder, Request options, Action<string> say) =>
        SourceOf(app, folder, JournalOptions.OpenJournal(app, folder, options, say));

    private static SweepSource SourceOf(App app, SweepFolder folder, Journal journal)
    {
        var stored = new StoredSweep(app.Catalog, folder, journal);
        string Command(string name, IEnumerable<string> options) =>
            Phrases.Command([name, Phrases.Literal(folder.Path), .. options]);
        return new SweepSource(
            folder, journal, stored.ReadFirstRound, stored.ReadSweep, journal.IsLocked, journal.IsLockedBy, Command);
    }

    private static async Task<DashboardServer> ServeAsync(App app, ISite site, HostPort? listen, Action<string> say)
    {
        OpenSsl.Require();
        HostPort address = listen ?? Usual;
        IPAddress host = await ResolveAsync(address.Host);
        Task<DashboardServer?> TryAsync(int port) =>
            DashboardServer.TryStartAsync(site, new IPEndPoint(host, port), app.Cancellation);
        DashboardServer? server = await TryAsync(address.Port);
        if (server is null && listen is null)
        {
            server = await TryAsync(AnyFreePort);
        }

        if (server is null)
        {
            throw new InputException(
                $"cannot listen on {address}: port {address.Port} is taken. Give --listen another port");
        }

        string typedName = server.Gate.NeedsToken ? address.Host : host.ToString();
        string name = address.IsWildcard ? Dns.GetHostName() : typedName;
        string remark = listen is null && server.Port != Usual.Port ? $" (port {Usual.Port} is taken)" : "";
        say($"dashboard: http://{new HostPort(name, server.Port)}{server.Gate.Root}{remark}");

        // JupyterHub tells its kernels and terminals below which path their server is.
        string prefix = Environment.GetEnvironmentVariable("JUPYTERHUB_SERVICE_PREFIX") ?? ".../";
        say(server.Gate.NeedsToken
            ? "Anyone who has that address can read the sweep, and it is not encrypted"
            : $"Behind a notebook server's proxy: {prefix}proxy/{server.Port}/{server.Gate.Token}/");
        return server;
    }

    private static async Task<ExitCode> RunAsync(App app, Request request)
    {
        HostPort? listen = request["listen"]?.Read(text => HostPort.Parse(text, Usual.Port));
        await using DashboardServer server = await ServeAsync(app, SiteOf(app, request), listen, Terminal.Say);
        server.ReadAhead();
        await Task.Delay(Timeout.Infinite, app.Cancellation);
        return ExitCode.Done;
    }

    private static ISite SiteOf(App app, Request request)
    {
        string path = request.Argument().AsPath;
        if (SweepList.Find(path) is not null)
        {
            return ListOf(app, path, request, Terminal.Say);
        }

        StoredSweep stored = JournalOptions.OpenStored(app, request);
        return new SweepSite(Open(app, stored.Folder, request, Terminal.Say));
    }

    private static async Task<IPAddress> ResolveAsync(string host)
    {
        try
        {
            if (IPAddress.TryParse(host, out IPAddress? literal))
            {
                return literal;
            }

            // IPv4 has the lower number, and is preferred.
            IPAddress[] found = await Dns.GetHostAddressesAsync(host);
            return found.MinBy(address => address.AddressFamily) ?? throw new SocketException();
        }
        catch (SocketException)
        {
            throw new InputException(
                $"cannot listen on {host}: that name is not known. For every address of this machine, use 0.0.0.0");
        }
    }
}
