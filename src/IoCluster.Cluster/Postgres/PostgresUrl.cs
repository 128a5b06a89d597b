using System.Globalization;
using IoCluster.Cluster.Membership;
using IoCluster.Sweeps.Input;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// A database, spelled as for psql: <c>postgres://user:password@host:port/database?sslmode=require</c>. The password
/// leaves this class only inside <see cref="Connection"/>, and no message quotes what was typed, since any of it might
/// be the password.
/// </summary>
internal sealed class PostgresUrl
{
    private const string Shape = "postgres://user:password@host:5432/database";
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
    private static readonly string[] Schemes = ["postgres://", "postgresql://"];

    /// <summary>The parameters of libpq that are understood, and Npgsql's names for them.</summary>
    private static readonly Dictionary<string, string> Parameters = new(StringComparer.OrdinalIgnoreCase)
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["connect_timeout"] = "Timeout",
        ["options"] = "Options",
    };

    /// <summary>The variables from which libpq takes what a URL leaves out.</summary>
    private static readonly (string Variable, string Parameter)[] Defaults =
    [
        ("PGHOST", "host"), ("PGPORT", "port"), ("PGDATABASE", "dbname"), ("PGUSER", "user"), ("PGSSLMODE", "sslmode"),
        ("PGSSLROOTCERT", "sslrootcert"), ("PGCHANNELBINDING", "channel_binding"),
        ("PGCONNECT_TIMEOUT", "connect_timeout"), ("PGOPTIONS", "options"), ("PGPASSWORD", "password"),
        ("PGPASSFILE", "passfile"),
    ];

    /// <summary>Their values, as this process was given them.</summary>
    private static readonly Dictionary<string, string?> Variables =
        Defaults.ToDictionary(pair => pair.Variable, pair => Environment.GetEnvironmentVariable(pair.Variable));

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly string[] _parameters;

    private PostgresUrl(NpgsqlConnectionStringBuilder settings, string[] parameters)
    {
        _settings = settings;
        _parameters = parameters;
    }

    /// <summary>The URL for a command that is shown: all but the password.</summary>
    public string Repeatable =>
        _parameters.Where(pair => !pair.StartsWith("password=", AnyCase)).ToArray() is [_, ..] kept
        ? $"{this}?{string.Join('&', kept)}"
        : ToString();

    public static PostgresUrl Parse(string text) => Parse(text, Variables.GetValueOrDefault);

    public static PostgresUrl Parse(string text, Func<string, string?> environment)
    {
        text = Uri.UnescapeDataString(text).Contains('\0') ? throw Refused("it holds a zero byte") : text.Trim();
        string scheme = Array.Find(Schemes, known => text.StartsWith(known, AnyCase))
            ?? throw Refused("it does not start with postgres://");

        // Kerberos is off unless asked for: Npgsql would try to load its library, and complain where that is missing.
        var settings = new NpgsqlConnectionStringBuilder
        {
            Timeout = 30,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach ((string variable, string parameter) in Defaults)
        {
            if (environment(variable) is { Length: > 0 } value)
            {
                Set(settings, parameter, value, variable);
            }
        }

        // The last @ ends the password, so that one with / ? # or @ in it need not be escaped.
        string rest = text[scheme.Length..];
        int at = rest.LastIndexOf('@');
        if (at >= 0)
        {
            string[] login = rest[..at].Split(':', 2);
            settings.Username = Unescape(login[0]) ?? settings.Username;
            settings.Password = Unescape(login.ElementAtOrDefault(1)) ?? settings.Password;
            if (login[0].Contains('?') || Parameters.Keys.Any(name => rest[..at].Contains($"?{name}=", AnyCase)))
            {
                throw Refused("an @ after the ? must be written %40");
            }
        }

        string[] query = rest[(at + 1)..].Split('?', 2), path = query[0].Split('/', 2);
        SetServer(settings, path[0]);
        settings.Database = Unescape(path.ElementAtOrDefault(1)?.TrimEnd('/')) ?? settings.Database;
        string[] parameters = query.ElementAtOrDefault(1)?.Split('&', StringSplitOptions.RemoveEmptyEntries) ?? [];
        foreach (string parameter in parameters)
        {
            if (parameter.Split('=', 2) is not [var name, var value] || !Parameters.ContainsKey(name))
            {
                throw Refused($"after the ? it may have only {string.Join(", ", Parameters.Keys)}, each as name=value");
            }

            Set(settings, name, Uri.UnescapeDataString(value), name);
        }

        settings.Username ??= Environment.UserName;
        settings.Database ??= settings.Username;
        settings.Host = string.IsNullOrEmpty(settings.Host) ? LocalServer(settings.Port) : settings.Host;
        VerifyAsLibpqDoes(settings);
        PasswordFile.Consult(settings);
        return settings.Port > ushort.MaxValue
            ? throw Refused("its port is above 65535")
            : new PostgresUrl(settings, parameters);
    }

    /// <summary>
    /// Npgsql's settings, password included, for a connection that the server lists under the given name.
    /// </summary>
    public NpgsqlConnectionStringBuilder Connection(string name) =>
        new(_settings.ConnectionString) { ApplicationName = name };

    /// <summary>The URL without its password and parameters.</summary>
    public override string ToString()
    {
        string host = _settings.Host ?? "";
        var server = new HostPort(host.StartsWith('/') ? Uri.EscapeDataString(host) : host, _settings.Port);
        string user = Uri.EscapeDataString(_settings.Username ?? "");
        return $"postgres://{user}@{server}/{Uri.EscapeDataString(_settings.Database ?? "")}";
    }

    /// <summary>
    /// With no host, libpq takes this machine's socket. Linux distributions and others differ on its folder.
    /// </summary>
    private static string LocalServer(int port)
    {
        if (OperatingSystem.IsWindows())
        {
            return "localhost";
        }

        string[] folders = ["/var/run/postgresql", "/tmp"];
        string socket = FormattableString.Invariant($".s.PGSQL.{port}");
        return folders.FirstOrDefault(folder => Path.Exists(Path.Combine(folder, socket)), folders[0]);
    }

    private static void SetServer(NpgsqlConnectionStringBuilder settings, string server)
    {
        if (server.Length == 0)
        {
            return;
        }

        try
        {
            // A socket's folder stands in place of the host, with its slashes escaped.
            (settings.Host, settings.Port) = server.Split(':') is [['%', ..] folder, .. string[] port]
                ? new HostPort(Uri.UnescapeDataString(folder),
                    port is [] ? settings.Port : int.Parse(port[0], CultureInfo.InvariantCulture))
                : HostPort.Parse(server, settings.Port);
        }
        catch (Exception error)
            when (error is InputException or FormatException or OverflowException or ArgumentException)
        {
            throw Refused("its host and port cannot be read");
        }
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string parameter, string value, string source)
    {
        try
        {
            string key = Parameters[parameter];
            settings[key] = key == "SSL Mode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw Refused($"the value of {source} is not one that PostgreSQL knows");
        }
    }

    /// <summary>
    /// To libpq a root certificate is a reason to check the server's. Npgsql would trust any under "require".
    /// </summary>
    private static void VerifyAsLibpqDoes(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.RootCertificate == "system")
        {
            // Npgsql would fall back on the variable, and take its value for the name of a file.
            Environment.SetEnvironmentVariable("PGSSLROOTCERT", null);
            settings.RootCertificate = null;
            settings.SslMode = SslMode.VerifyFull;
        }
        else if (settings is { SslMode: SslMode.Require, RootCertificate.Length: > 0 })
        {
            settings.SslMode = SslMode.VerifyCA;
        }
    }

    private static string? Unescape(string? text) => string.IsNullOrEmpty(text) ? null : Uri.UnescapeDataString(text);

    private static InputException Refused(string why) => new($"the journal's URL is not like {Shape}: {why}");
}
