using System.Diagnostics;
using IoCluster.Cluster.Postgres;
using IoCluster.Sweeps.Tests.Support;
using Npgsql;

namespace IoCluster.Cli.Tests.Cluster.Fixtures;

/// <summary>A real PostgreSQL of a test's own, on loopback, that asks for a password.</summary>
internal sealed class PostgresServer : IDisposable
{
    /// <summary>Unlike anything else in a folder or a log, and awkward in a URL and in a connection string.</summary>
    public const string Password = "Tr0ub4dor/@;\"'=3";

    private readonly string _programs = Path.GetDirectoryName(Programs.Require("pg_ctl", DebianFolders())) ?? "";
    private readonly string _folder = Directory.CreateTempSubdirectory("iocluster-postgres-").FullName;

    public PostgresServer()
    {
        File.WriteAllText(Path.Combine(_folder, "password"), Password);
        if (Environment.IsPrivilegedProcess)
        {
            Programs.Run("chown", "-R", "nobody", _folder);
        }

        Programs.Run(Tool(
            "initdb", "-D", "data", "-U", "iocluster", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8",
            "--no-locale", "--no-sync"));
        File.AppendAllText(Path.Combine(_folder, "data", "postgresql.conf"),
            $"listen_addresses = '127.0.0.1'\nport = {Port}\n" +
            $"unix_socket_directories = '{_folder}'\nshared_buffers = 16MB\n");
        Start();
    }

    public int Port { get; } = Ports.Next();

    public string Url => $"postgres://iocluster:{Uri.EscapeDataString(Password)}@127.0.0.1:{Port}/postgres";

    /// <summary>The way in through a socket in the file system, which is open from any network namespace.</summary>
    public string SocketUrl => Url.Replace("127.0.0.1", Uri.EscapeDataString(_folder));

    public void Start() => Programs.Run(Tool("pg_ctl", "start", "-D", "data", "-l", "log", "--wait", "--timeout=240"));

    /// <summary>Stops the server as a crash would, with no checkpoint and no goodbye.</summary>
    public void Crash() =>
        Programs.Run(Tool("pg_ctl", "stop", "-D", "data", "--mode=immediate", "--wait", "--timeout=240"));

    /// <summary>Runs a statement, and returns its first value.</summary>
    public object? Query(string sql)
    {
        NpgsqlConnectionStringBuilder settings = PostgresUrl.Parse(Url).Connection("test");
        settings.Pooling = false;
        settings.Timeout = 120;
        using var connection = new NpgsqlConnection(settings.ConnectionString);
        connection.Open();
        using NpgsqlCommand command = connection.Command(sql);
        return command.ExecuteScalar();
    }

    public PostgresJournal Journal(string sweep) =>
        new(PostgresUrl.Parse(Url), sweep, _ => { }, TestContext.Current.CancellationToken);

    public void AssertNothingStoredTwice(string sweep)
    {
        var stored = StoredUnit.In(Journal(sweep));
        Assert.Distinct(stored.Select(unit => (string.Join(' ', unit.Point), unit.Index, unit.Progress)));
    }

    public void Dispose()
    {
        Programs.Try(Tool("pg_ctl", "stop", "-D", "data", "--mode=immediate", "--wait"));
        Directory.Delete(_folder, recursive: true);
    }

    private static IEnumerable<string> DebianFolders() => Directory.Exists("/usr/lib/postgresql")
        ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending()
            .Select(version => Path.Combine(version, "bin"))
        : [];

    // PostgreSQL refuses to run as root.
    private ProcessStartInfo Tool(string name, params string[] arguments) =>
        new(Path.Combine(_programs, name), arguments)
        {
            WorkingDirectory = _folder,
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        };
}
