using IoCluster.Sweeps.Input;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// Gives Npgsql the parameters, variables and defaults of libpq, the library behind psql, so that a URL means the same
/// to both.
/// </summary>
internal static class Libpq
{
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

    private static readonly string[] KeysOfFiles = ["Passfile", "Root Certificate", "SSL Certificate", "SSL Key"];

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

    public static IReadOnlyCollection<string> ParameterNames => Parameters.Keys;

    public static bool IsParameter(string name) => Parameters.ContainsKey(name);

    public static string? Variable(string name) => Variables.GetValueOrDefault(name);

    /// <summary>The settings before a URL is read.</summary>
    public static NpgsqlConnectionStringBuilder SettingsFrom(Func<string, string?> environment)
    {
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
                Set(settings, parameter, value, source: variable);
            }
        }

        return settings;
    }

    /// <summary>Sets a parameter. A refusal names the source of the value, and never the value.</summary>
    public static void Set(NpgsqlConnectionStringBuilder settings, string parameter, string value, string source)
    {
        try
        {
            string key = Parameters[parameter];
            settings[key] = ForNpgsql(key, value);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw PostgresUrl.Refused($"the value of {source} is not one that PostgreSQL knows");
        }
    }

    /// <summary>Fills in what neither the variables nor the URL have said.</summary>
    public static void Complete(NpgsqlConnectionStringBuilder settings)
    {
        settings.Username ??= Environment.UserName;
        settings.Database ??= settings.Username;
        if (string.IsNullOrEmpty(settings.Host))
        {
            settings.Host = LocalServer(settings.Port);
        }

        VerifyAsLibpqDoes(settings);
        PasswordFile.Consult(settings);
    }

    private static string ForNpgsql(string key, string value)
    {
        if (key == "SSL Mode")
        {
            return value.Replace("-", "", StringComparison.Ordinal);
        }

        // Neither the shell nor libpq expands a ~ within a URL, but any other path that a user gives may have one.
        bool isFileAtHome = KeysOfFiles.Contains(key) && value.StartsWith("~/", StringComparison.Ordinal);
        return isFileAtHome ? Path.Join(UserPath.From("~", folder: ""), value["~/".Length..]) : value;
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
}
