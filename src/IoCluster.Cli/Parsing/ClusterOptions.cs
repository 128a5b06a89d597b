using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Postgres;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Parsing;

/// <summary>The options that say where a sweep's journal is, and how other machines take part in it.</summary>
internal static class ClusterOptions
{
    private const string JournalVariable = "IOCLUSTER_JOURNAL";

    /// <summary>The options of every command that reads a sweep's folder.</summary>
    public static IEnumerable<Option> ForReading =>
    [
        CommandLine.Value(
            "journal", "url", $"The journal's database, as postgres://user@host/database [default: ${JournalVariable}]"),
    ];

    public static IEnumerable<Option> ForSweep =>
    [
        CommandLine.Value("listen", "host:port", "Let workers on other machines help, as in 0.0.0.0:4053"),
        CommandLine.Value("advertise", "host", "Where workers are to find this machine [default: all its addresses]"),
        CommandLine.Value(
            "join-file", "file", "The file that lets workers in; made if absent [default: join.json in the folder]"),
        .. ForReading,
        CommandLine.Flag("standby", "If the sweep is already running, wait, and take over when that coordinator ends"),
    ];

    /// <summary>The journal of a folder. One that has a journal keeps it, whatever the environment says.</summary>
    public static Journal OpenJournal(App app, SweepFolder folder, Request request, Action<string>? say = null)
    {
        Entry? url = request["journal"];
        string? kind = folder.ReadJournalKind() ?? (File.Exists(folder.JournalFile) ? SqliteJournal.KindName : null);
        if (kind == SqliteJournal.KindName)
        {
            return url is null
                ? new SqliteJournal(folder, say)
                : throw url.Refuse(
                    $"{folder.Path} has its journal in {folder.JournalFile}. Leave this out, or choose another folder");
        }

        string? variable = Environment.GetEnvironmentVariable(JournalVariable);
        url ??= string.IsNullOrEmpty(variable) ? null : new Entry("journal", variable, JournalVariable);
        if (url is not null)
        {
            return new PostgresJournal(url.Read(PostgresUrl.Parse), folder.ReadName(), say ?? Terminal.Say, app.Cancellation);
        }

        return kind is null
            ? new SqliteJournal(folder, say)
            : throw new InputException(
                $"the journal of {folder.Path} is in PostgreSQL. Name the database with --journal or {JournalVariable}");
    }

    /// <summary>The sweep in the folder that an argument names.</summary>
    public static StoredSweep OpenStored(App app, Request request, Entry? argument = null)
    {
        var folder = new SweepFolder((argument ?? request.Argument()).AsPath);
        folder.ReadRequest(app.Catalog);
        Journal journal = OpenJournal(app, folder, request);
        return journal is SqliteJournal && !File.Exists(folder.JournalFile)
            ? throw new InputException($"{folder.JournalFile} is missing. Put it back, or run the sweep again")
            : new StoredSweep(app.Catalog, folder, journal);
    }

    /// <summary>Takes the port of a sweep that listens. Nothing on disk changes yet.</summary>
    public static async Task<Reception?> ListenAsync(App app, SweepFolder folder, Request request, Journal journal)
    {
        if (request["listen"] is not { } listen)
        {
            return (request["advertise"] ?? request["join-file"]) is { } idle
                ? throw idle.Refuse("this is for workers, who can join only with --listen, as in --listen 0.0.0.0:4053")
                : null;
        }

        HostPort address = listen.Read(text => HostPort.Parse(text));
        HostPort[] advertised = request["advertise"]?.Read(text => Array.ConvertAll(text.Split(','), ParseAdvertised)) ?? [];
        try
        {
            return new Reception(address, advertised, request["join-file"]?.AsPath ?? folder.In("join.json"));
        }
        catch (InputException) when (!request.Flag("standby") && journal.IsLocked())
        {
            // The same command, given twice, meets its own port first. The lock's refusal says more: who is running it.
            await (await journal.LockAsync(standBy: null, app.Cancellation)).DisposeAsync();
            throw;
        }
    }

    private static HostPort ParseAdvertised(string text) => HostPort.Parse(text, defaultPort: 0) is { IsWildcard: false } address
        ? address
        : throw new InputException($"{Numbers.Quote(text)} cannot be dialled. Name this machine as the workers know it");
}
