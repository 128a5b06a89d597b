using System.Data.Common;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Journals;

/// <summary>A record or a state as the database has it.</summary>
/// <param name="Number">A record's sequence number, or a state's key.</param>
/// <param name="Bytes">What <see cref="RecordFormat"/> made of it.</param>
internal sealed record RawRecord(long Number, byte[] Bytes)
{
    public JournalRecord Decode() => RecordFormat.Decode(Bytes);
}

/// <summary>Selects from one of Akka's tables, in SQL that both SQLite and PostgreSQL understand.</summary>
/// <param name="Table">The table.</param>
/// <param name="Column">Its column with the bytes.</param>
/// <param name="PersistenceId">The sweep's name in it.</param>
internal sealed record RecordQuery(string Table, string Column, string PersistenceId)
{
    /// <summary>Only numbers above this one are selected.</summary>
    public long After { get; init; }

    /// <summary>The highest number that is selected.</summary>
    public long UpTo { get; init; } = long.MaxValue;

    /// <summary>How many are selected at most.</summary>
    public int Most { get; init; } = int.MaxValue;

    /// <summary>Selects from the end. It is meant for <see cref="Most"/> = 1.</summary>
    public bool LastFirst { get; init; }

    /// <summary>If set, the database leaves out the records with any other tag.</summary>
    public RecordFormat.Tag? OnlyTag { get; init; }

    public RecordQuery Only(long number) => this with { After = number - 1, UpTo = number, Most = 1 };

    /// <exception cref="InvalidDataException">The numbers do not rise, so the database is damaged.</exception>
    public List<RawRecord> Run(DbConnection connection)
    {
        using DbCommand command = CreateCommand(connection);
        using DbDataReader reader = command.ExecuteReader();
        List<RawRecord> found = [];
        long previous = After;
        while (reader.Read())
        {
            if (reader.GetValue(0) is not long number || number <= previous)
            {
                throw new InvalidDataException("its records are out of order");
            }

            found.Add(new RawRecord(number, reader.GetValue(1) as byte[] ?? []));
            previous = number;
        }

        return found;
    }

    private static void AddParameter(DbCommand command, string name, object value)
    {
        DbParameter parameter = command.CreateParameter();
        parameter.ParameterName = name;
        parameter.Value = value;
        command.Parameters.Add(parameter);
    }

    private DbCommand CreateCommand(DbConnection connection)
    {
        DbCommand command = connection.CreateCommand();
        AddParameter(command, "id", PersistenceId);
        AddParameter(command, "after", After);
        AddParameter(command, "last", UpTo);
        AddParameter(command, "count", Most);
        string andTag = "";
        if (OnlyTag is { } tag)
        {
            // SQL counts bytes from 1.
            andTag = $"AND substr({Column}, {RecordFormat.PlaceOfTag + 1}, 1) = @tag";
            AddParameter(command, "tag", new[] { (byte)tag });
        }

        string order = LastFirst ? "DESC" : "ASC";
        command.CommandText = $"""
            SELECT sequence_number, {Column} FROM {Table}
            WHERE persistence_id = @id AND sequence_number > @after AND sequence_number <= @last {andTag}
            ORDER BY sequence_number {order} LIMIT @count
            """;
        return command;
    }
}
