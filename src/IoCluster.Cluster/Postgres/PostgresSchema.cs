using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// The tables that all sweeps in one database share. They are made here, not by Akka.Persistence.Sql, so that sweeps
/// which start together do not race to make them, and so that the journal gets its fence.
/// </summary>
internal static class PostgresSchema
{
    public const int Format = 2;

    public const string JournalTable = "iocluster_journal";

    public const string StateTable = "iocluster_states";

    /// <summary>
    /// A sweep's <c>term</c> rises each time a coordinator takes it, and each writing connection carries its
    /// coordinator's term in <c>iocluster.term</c>. The trigger refuses every other term. Its FOR SHARE makes a
    /// takeover wait for a write that has already passed, so that the new coordinator's replay misses nothing.
    /// </summary>
    private const string Tables = $"""
        CREATE TABLE iocluster_sweeps (
            id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
            name varchar(255) NOT NULL UNIQUE,
            format integer NOT NULL,
            term bigint NOT NULL DEFAULT 0,
            coordinator text NOT NULL DEFAULT '');

        CREATE TABLE {JournalTable} (
            ordering bigint GENERATED ALWAYS AS IDENTITY,
            created bigint NOT NULL,
            deleted boolean NOT NULL,
            persistence_id varchar(255) NOT NULL REFERENCES iocluster_sweeps (name) ON DELETE CASCADE,
            sequence_number bigint NOT NULL,
            message bytea NOT NULL,
            manifest varchar(500),
            identifier integer,
            writer_uuid varchar(128),
            tags varchar(100),
            PRIMARY KEY (persistence_id, sequence_number));

        CREATE OR REPLACE FUNCTION iocluster_fence() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            PERFORM FROM iocluster_sweeps
                WHERE name = NEW.persistence_id AND term::text = current_setting('iocluster.term', true) FOR SHARE;
            IF NOT FOUND THEN
                RAISE EXCEPTION 'another coordinator has taken over the sweep %', NEW.persistence_id;
            END IF;
            RETURN NEW;
        END $$;

        CREATE TRIGGER fence BEFORE INSERT ON {JournalTable} FOR EACH ROW EXECUTE FUNCTION iocluster_fence();
        """;

    /// <summary>
    /// The snapshot store, behind the same fence. A database of format 1 gets it when a sweep first runs there.
    /// </summary>
    private const string States = $"""
        CREATE TABLE {StateTable} (
            persistence_id varchar(255) NOT NULL REFERENCES iocluster_sweeps (name) ON DELETE CASCADE,
            sequence_number bigint NOT NULL,
            created bigint NOT NULL,
            manifest varchar(500),
            serializer_id integer,
            snapshot bytea NOT NULL,
            PRIMARY KEY (persistence_id, sequence_number));

        CREATE TRIGGER fence BEFORE INSERT OR UPDATE ON {StateTable} FOR EACH ROW EXECUTE FUNCTION iocluster_fence();
        """;

    private const string Exists = "SELECT to_regclass($1) IS NOT NULL";

    private const string Find = "SELECT ARRAY[id, format] FROM iocluster_sweeps WHERE name = $1";

    /// <summary>Whether the database has this table, and knows the sweep.</summary>
    public static bool Has(NpgsqlConnection connection, string sweep, string table)
    {
        if (connection.Scalar(Exists, table) is not true)
        {
            return false;
        }

        object? entry = connection.Scalar(Find, sweep);
        return entry is not null && NumberIn(entry, sweep) > 0;
    }

    /// <summary>The names of all sweeps in the database, in the order in which they were entered.</summary>
    public static IReadOnlyList<string> ReadNames(NpgsqlConnection connection)
    {
        if (connection.Scalar(Exists, "iocluster_sweeps") is not true)
        {
            return [];
        }

        return connection.Scalar("SELECT array_agg(name::text ORDER BY id) FROM iocluster_sweeps") as string[] ?? [];
    }

    /// <summary>Makes the tables and enters a sweep in them, if need be. Returns the number of the sweep.</summary>
    public static async Task<int> EnterAsync(NpgsqlConnection connection, string sweep, CancellationToken stop)
    {
        await using NpgsqlTransaction transaction = await connection.BeginTransactionAsync(stop);

        // Sweeps that start together take turns from here to the commit.
        await connection.ScalarAsync("SELECT pg_advisory_xact_lock(hashtext('iocluster_sweeps'))::text", stop);
        await CreateIfMissingAsync(connection, JournalTable, Tables, stop);
        await CreateIfMissingAsync(connection, StateTable, States, stop);

        // Looking first keeps this from waiting behind a frozen coordinator that has the entry locked.
        const string Add = "INSERT INTO iocluster_sweeps (name, format) VALUES ($1, $2) RETURNING ARRAY[id, format]";
        object? entry = await connection.ScalarAsync(Find, stop, sweep);
        entry ??= await connection.ScalarAsync(Add, stop, sweep, Format);
        await transaction.CommitAsync(stop);
        return NumberIn(entry, sweep);
    }

    private static async Task CreateIfMissingAsync(
        NpgsqlConnection connection, string table, string definition, CancellationToken stop)
    {
        if (await connection.ScalarAsync(Exists, stop, table) is true)
        {
            return;
        }

        try
        {
            await connection.ScalarAsync(definition, stop);
        }
        catch (PostgresException refusal)
            when (refusal.SqlState is PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.InvalidSchemaName)
        {
            // Since PostgreSQL 15, only a database's owner may make tables in its schema "public".
            string role = new NpgsqlCommandBuilder().QuoteIdentifier(connection.UserName ?? "");
            throw new JournalException(
                $"the role {role} may not make the journal's tables in the database {connection.Database} " +
                $"({refusal.MessageText}). Its owner can give you a schema with: CREATE SCHEMA AUTHORIZATION {role}. " +
                "If you have one under another name, end the URL with ?options=-csearch_path%3DNAME");
        }
    }

    /// <summary>The sweep's number, from an answer to <see cref="Find"/>. A newer format is refused.</summary>
    private static int NumberIn(object? entry, string sweep)
    {
        if (entry is not int[] { Length: 2 } numberAndFormat)
        {
            throw new JournalException("the table iocluster_sweeps was not made by iocluster");
        }

        int format = numberAndFormat[1];
        if (format > Format)
        {
            throw RecordFormat.Newer($"the sweep '{sweep}' in PostgreSQL", format, Format);
        }

        return numberAndFormat[0];
    }
}
