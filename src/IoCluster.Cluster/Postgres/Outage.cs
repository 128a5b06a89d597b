using System.Diagnostics;
using System.Net.Sockets;
using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// Sits out the absence of a database: says so once, tries again each second, and gives up after a minute.
/// </summary>
internal sealed class Outage(PostgresUrl url, Action<string> say)
{
    /// <summary>A minute, and time for a try that finds the server back at the end of it.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(65);

    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    /// <summary>
    /// When the fault was first seen. Time that this process spent frozen before that does not count.
    /// </summary>
    private long? _since;

    /// <summary>Whether to wait for ever, as a standby does.</summary>
    public bool Endless { get; set; }

    /// <summary>Whether the error comes from the database, or from the way to it.</summary>
    public static bool Concerns(Exception error) => error is NpgsqlException or SocketException or TimeoutException;

    public static JournalException Unusable(PostgresUrl url, Exception error) =>
        new($"the database {url} cannot be used: {Cause(error)}. What it has recorded is safe", error);

    /// <summary>Whether a statement took too long, which a server that is well may also do.</summary>
    public static bool IsTimeOut(Exception error) => error.GetBaseException() is TimeoutException;

    public static string Cause(Exception error)
    {
        Exception cause = error.GetBaseException();
        string message = cause is PostgresException refusal ? refusal.MessageText : cause.Message;
        return message.TrimEnd('.');
    }

    /// <summary>Notes a failure, and returns only when another try is worth making.</summary>
    /// <exception cref="JournalException">The fault will not pass, or has not passed in time.</exception>
    public void Note(Exception error)
    {
        string cause = Cause(error);
        if (!MayPass(error))
        {
            throw Unusable(url, error);
        }

        if (_since is not { } start)
        {
            _since = Stopwatch.GetTimestamp();
            string howLong = Endless ? "" : " for a minute";
            say($"the database {url} does not answer ({cause}); waiting for it{howLong}");
        }
        else if (!Endless && Stopwatch.GetElapsedTime(start) > Patience)
        {
            throw new JournalException(
                $"the database {url} has not answered for a minute ({cause}). What it recorded is safe; " +
                "run the same command when it is back", error);
        }
    }

    /// <summary>Notes a success, and tells the user if it ends an outage.</summary>
    public void End()
    {
        if (_since is not null)
        {
            _since = null;
            say("the database answers again");
        }
    }

    private static bool MayPass(Exception error) => error switch
    {
        PostgresException refusal => refusal.IsTransient || EndsSession(refusal.SqlState),
        NpgsqlException fault => fault.IsTransient,
        _ => true,
    };

    private static bool EndsSession(string code)
    {
        // The codes of class 57 come from a server that stops or starts, or that ends a session or a statement.
        bool isByServer = code.StartsWith("57", StringComparison.Ordinal);
        bool idledInTransaction = code == "25P03";
        return isByServer || idledInTransaction;
    }
}
