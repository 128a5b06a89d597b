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
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(65);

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

    public static string Cause(Exception error) =>
        (error.GetBaseException() is PostgresException refusal ? refusal.MessageText : error.GetBaseException().Message)
            .TrimEnd('.');

    /// <summary>Returns if it is worth another try.</summary>
    /// <exception cref="JournalException">The fault will not pass, or has not passed in time.</exception>
    public void Note(Exception error)
    {
        string cause = Cause(error);
        if (!Passes(error))
        {
            throw Unusable(url, error);
        }

        if (_since is not { } start)
        {
            _since = Stopwatch.GetTimestamp();
            say($"the database {url} does not answer ({cause}); waiting for it{(Endless ? "" : " for a minute")}");
        }
        else if (!Endless && Stopwatch.GetElapsedTime(start) > Patience)
        {
            throw new JournalException(
                $"the database {url} has not answered for a minute ({cause}). What it recorded is safe; " +
                "run the same command when it is back", error);
        }
    }

    /// <summary>Notes a success, and returns whether it ended an outage.</summary>
    public bool End()
    {
        if (_since is null)
        {
            return false;
        }

        _since = null;
        say("the database answers again");
        return true;
    }

    // Class 57 is a server that stops or starts, or ends a session; 25P03 is the end of one that idled in a
    // transaction.
    private static bool Passes(Exception error) => error switch
    {
        PostgresException refusal => refusal.IsTransient || refusal.SqlState is ['5', '7', ..] or "25P03",
        NpgsqlException fault => fault.IsTransient,
        _ => true,
    };
}
