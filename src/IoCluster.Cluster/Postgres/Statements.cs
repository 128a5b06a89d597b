using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>Short ways to run a statement with the parameters $1, $2 and so on.</summary>
internal static class Statements
{
    /// <summary>Runs a statement, and returns its first value, or null.</summary>
    public static object? Scalar(this NpgsqlConnection connection, string sql, params object[] parameters)
    {
        using NpgsqlCommand command = connection.Command(sql, parameters);
        object? value = command.ExecuteScalar();
        return value is DBNull ? null : value;
    }

    /// <inheritdoc cref="Scalar"/>
    public static async Task<object?> ScalarAsync(
        this NpgsqlConnection connection, string sql, CancellationToken stop, params object[] parameters)
    {
        await using NpgsqlCommand command = connection.Command(sql, parameters);
        object? value = await command.ExecuteScalarAsync(stop);
        return value is DBNull ? null : value;
    }

    public static NpgsqlCommand Command(this NpgsqlConnection connection, string sql, params object[] parameters)
    {
        var command = new NpgsqlCommand(sql, connection);
        command.Parameters.AddRange(Array.ConvertAll(parameters, value => new NpgsqlParameter { Value = value }));
        return command;
    }
}
