using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Postgres;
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
            "journal", "url", $"The journal's database, as postgres://user@host/database [default: ${JournalVariable}]"),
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
            OpenSsl.Require();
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
        KeyInFolder.Warn(folder);
        Journal journal = OpenJournal(app, folder, request);
        return journal is SqliteJournal && !File.Exists(folder.JournalFile)
            ? throw new InputException($"{folder.JournalFile} is missing. Put it back, or run the sweep again")
            : new StoredSweep(app.Catalog, folder, journal);
    }
}
