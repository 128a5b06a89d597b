using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Parsing;

/// <summary>The options that say how other machines take part in a sweep.</summary>
internal static class ClusterOptions
{
    public static string JoinFileDefault => OperatingSystem.IsWindows()
        ? @"[default: %APPDATA%\iocluster\join.json]"
        : "[default: ~/.config/iocluster/join.json]";

    public static IEnumerable<Option> ForStation =>
    [
        CommandLine.Value("listen", "host:port", "Let workers on other machines help, as in 0.0.0.0:4053"),
        CommandLine.Value("advertise", "host", "Where workers are to find this machine [default: all its addresses]"),
        CommandLine.Value("join-file", "file", $"The file that lets workers in; made if absent {JoinFileDefault}"),
        .. JournalOptions.ForReading,
    ];

    public static IEnumerable<Option> ForSweep =>
    [
        .. ForStation,
        CommandLine.Flag("standby", "If the sweep is already running, wait, and take over when that coordinator ends"),
    ];

    /// <summary>Takes the port, if there is one to take. Nothing on disk changes yet.</summary>
    public static Reception? Listen(Request request) => ReadPlace(request)?.Open();

    /// <summary>The same for one sweep, whose folder may hold a key, and which may be running already.</summary>
    public static async Task<Reception?> ListenAsync(App app, SweepFolder folder, Request request, Journal journal)
    {
        Place? place = ReadPlace(request);
        KeyInFolder.Warn(folder, inUse: place?.JoinFile);
        try
        {
            return place?.Open();
        }
        catch (InputException) when (!request.Flag("standby") && journal.IsLocked())
        {
            // The same command, given twice, meets its own port first. The lock's refusal says who is running it.
            await using IAsyncDisposable held = await journal.LockAsync(standBy: null, app.Cancellation);
            throw;
        }
    }

    private static Place? ReadPlace(Request request)
    {
        OpenSsl.Require();
        if (request["listen"] is not { } listen)
        {
            if (request.FirstOf("advertise", "join-file") is { } idle)
            {
                throw idle.Refuse("this is for workers, who can join only with --listen, as in --listen 0.0.0.0:4053");
            }

            return null;
        }

        HostPort address = listen.Read(text => HostPort.Parse(text));
        HostPort[] advertised = request["advertise"]?.Read(ParseAllAdvertised) ?? [];
        string joinFile = request["join-file"]?.AsPath ?? JoinFilePlace.RequireUsual("name a file with --join-file");
        return new Place(address, advertised, joinFile);
    }

    private static HostPort[] ParseAllAdvertised(string text) => [.. text.Split(',').Select(ParseAdvertised)];

    private static HostPort ParseAdvertised(string text)
    {
        HostPort address = HostPort.Parse(text, defaultPort: 0);
        if (address.IsWildcard)
        {
            throw new InputException(
                $"{Numbers.Quote(text)} cannot be dialled. Name this machine as the workers know it");
        }

        return address;
    }

    /// <summary>Where workers are taken in, and where they are told to dial.</summary>
    private sealed record Place(HostPort Address, HostPort[] Advertised, string JoinFile)
    {
        public Reception Open() => new(Address, Advertised, JoinFile);
    }
}
