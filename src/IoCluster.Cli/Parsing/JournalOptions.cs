using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Postgres;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Parsing;

/// <summary>The option that says where a sweep's journal is.</summary>
internal static class JournalOptions
{
    private const string JournalVariable = "IOCLUSTER_JOURNAL";

    /// <summary>The options of every command that reads a sweep's folder.</summary>
    public static IEnumerable<Option> ForReading =>
    [
        CommandLine.Value(
            "journal",
            "url",
            $"The journal's database, as postgres://user@host/database [default: ${JournalVariable}]"),
    ];

    /// <summary>The journal of a folder. One that has a journal keeps it, whatever the environment says.</summary>
    /// <param name="app">The program.</param>
    /// <param name="folder">The folder, which may be new.</param>
    /// <param name="request">The options.</param>
    /// <param name="say">Takes a message for the user.</param>
    /// <param name="toRun">
    /// The sweep that is about to run there, if one is. It waits for a database that is away.
    /// </param>
    public static Journal OpenJournal(
        App app, SweepFolder folder, Request request, Action<string>? say = null, Sweep? toRun = null)
    {
        say ??= Terminal.Say;
        Entry? url = request["journal"];
        if (IsInFolder(folder))
        {
            if (url is not null)
            {
                throw url.Refuse(
                    $"{folder.Path} has its journal in {folder.JournalFile}. Leave this out, or choose another folder");
            }

            return new SqliteJournal(folder, say, app.Cancellation);
        }

        url ??= UrlInEnvironment();
        FolderMarker? marker = folder.ReadMarker();
        if (url is null)
        {
            if (marker is not null)
            {
                throw new InputException(
                    $"the journal of {folder.Path} is in PostgreSQL. Name the database with --journal " +
                    $"or {JournalVariable}");
            }

            return new SqliteJournal(folder, say, app.Cancellation);
        }

        OpenSsl.Require();
        PostgresUrl database = url.Read(PostgresUrl.Parse);
        PostgresJournal Open(string name, bool isNew) =>
            new(database, name, say, app.Cancellation) { IsNew = isNew, IsPatient = toRun is not null };
        var names = new PostgresNames(app.Catalog, database, name => Open(name, isNew: false));
        if (marker is not null)
        {
            return names.Of(folder, marker);
        }

        return toRun is not null && request.Flag("standby")
            ? names.ToJoin(folder, toRun.FileText)
            : Open(folder.LastName, isNew: true);
    }

    /// <summary>Refuses an address that is no database's, before any sweep needs it.</summary>
    public static void CheckUrl(Request request) => (request["journal"] ?? UrlInEnvironment())?.Read(PostgresUrl.Parse);

    /// <summary>Options for several folders, less <c>--journal</c> if this one has a journal of its own.</summary>
    public static Request ForFolder(Request options, SweepFolder folder) =>
        IsInFolder(folder) ? options.Without(key => key == "journal") : options;

    /// <summary>The words that repeat <c>--journal</c> in a command that is shown. They hold no password.</summary>
    public static string[] WithoutPassword(Request request) =>
        request["journal"] is { } url ? ["--journal", url.Read(PostgresUrl.Parse).Repeatable] : [];

    /// <summary>The sweep in the folder that an argument names.</summary>
    public static StoredSweep OpenStored(App app, Request request, Entry? argument = null)
    {
        var folder = new SweepFolder((argument ?? request.Argument()).AsPath);
        if (!folder.HoldsSweep)
        {
            throw folder.NoSweep();
        }

        KeyInFolder.Warn(folder);
        var stored = new StoredSweep(app.Catalog, folder, OpenJournal(app, folder, request));
        if (stored.FindRequest() is null)
        {
            throw folder.NoSweep();
        }

        if (stored.Journal is SqliteJournal journal)
        {
            CheckJournalFile(folder, journal);
        }

        return stored;
    }

    /// <summary>
    /// What a folder was last asked for. Its journal is opened only if the folder's own files do not say.
    /// </summary>
    public static Request ReadRequest(App app, SweepFolder folder, Request options, IReadOnlyCollection<string> keys)
    {
        if (!folder.HoldsSweep)
        {
            throw folder.NoSweep();
        }

        Request? inFile = folder.FindRequest(app.Catalog, keys);
        bool hasOtherList = options[Sweep.PointsKey] is not null;
        if (inFile is not null && (hasOtherList || SweepFolder.LostListOf(inFile) is null))
        {
            return inFile;
        }

        // If --out names another folder, --journal may be meant for that one.
        var stored = new StoredSweep(app.Catalog, folder, OpenJournal(app, folder, ForFolder(options, folder)));
        Request? request = hasOtherList ? stored.FindRequest(keys) : stored.ReadRequest(keys);
        return request ?? throw folder.NoSweep();
    }

    /// <summary>Whether a folder has an SQLite journal.</summary>
    private static bool IsInFolder(SweepFolder folder) =>
        folder.ReadJournalKind() is { } kind ? kind == SqliteJournal.KindName : File.Exists(folder.JournalFile);

    private static void CheckJournalFile(SweepFolder folder, SqliteJournal journal)
    {
        if (!File.Exists(folder.JournalFile))
        {
            throw new InputException($"{folder.JournalFile} is missing. Put it back, or run the sweep again");
        }

        if (File.Exists(folder.ResultsFile) && !journal.IsLocked() && journal.IsEmpty())
        {
            throw new InputException(
                $"{folder.JournalFile} is empty, so it is not the journal of {folder.ResultsFile}. " +
                "Put that journal back, with any journal.db-wal, or run the sweep again");
        }
    }

    private static Entry? UrlInEnvironment() =>
        Environment.GetEnvironmentVariable(JournalVariable) is { Length: > 0 } url
            ? new Entry("journal", url, JournalVariable)
            : null;
}
