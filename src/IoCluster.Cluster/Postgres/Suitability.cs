using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>Finds at the start what would make every write of a coordinator fail, however long it tried.</summary>
internal static class Suitability
{
    /// <summary>One holds the lock, one writes and one reads.</summary>
    private const int Connections = 3;

    private const string LimitOfRole =
        "SELECT rolconnlimit FROM pg_roles WHERE rolname = session_user AND NOT rolsuper";

    private const string LimitOfDatabase = """
        SELECT datconnlimit FROM pg_database, pg_roles
        WHERE datname = current_database() AND rolname = session_user AND NOT rolsuper
        """;

    /// <exception cref="JournalException">A sweep cannot be run over such connections.</exception>
    public static void Check(PostgresUrl url, NpgsqlConnection connection)
    {
        // A pooler makes up the process number that it gives its client.
        bool mayBePooler = connection.Scalar("SELECT pg_backend_pid()") as int? != connection.ProcessID;
        if (mayBePooler && !PassesSettingsOn(url))
        {
            throw new JournalException(
                $"{url} is a connection pooler such as PgBouncer, which does not give a sweep the session of its own " +
                "that its lock needs. Name the host and port of PostgreSQL itself, which is often 5432");
        }

        CheckLimit(url, connection.Scalar(LimitOfRole), "role", $"ROLE {connection.UserName}");
        CheckLimit(url, connection.Scalar(LimitOfDatabase), "database", $"DATABASE {connection.Database}");
    }

    private static void CheckLimit(PostgresUrl url, object? limit, string what, string subject)
    {
        // A limit of -1 means that there is none.
        if (limit is int most && most >= 0 && most < Connections)
        {
            throw new JournalException(
                $"the connection limit of the {what} in {url} is {most}, and a sweep needs " +
                $"{Connections} connections. Ask its administrator for: ALTER {subject} CONNECTION LIMIT 10");
        }
    }

    /// <summary>Whether a connection's own settings reach the server, as the term of each write must.</summary>
    private static bool PassesSettingsOn(PostgresUrl url)
    {
        NpgsqlConnectionStringBuilder settings = url.Connection("iocluster check");
        settings.Pooling = false;
        settings.Options = "-c iocluster.term=0";
        try
        {
            using var connection = new NpgsqlConnection(settings.ConnectionString);
            connection.Open();
            return connection.Scalar("SELECT current_setting('iocluster.term', true)") is "0";
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.ProtocolViolation)
        {
            return false;
        }
    }
}
