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

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly string[] _parameters;

    private PostgresUrl(NpgsqlConnectionStringBuilder settings, string[] parameters)
    {
        _settings = settings;
        _parameters = parameters;
    }

    /// <summary>The URL for a command that is shown: all but the password.</summary>
    public string Repeatable
    {
        get
        {
            string[] shown = [.. _parameters.Where(pair => !pair.StartsWith("password=", AnyCase))];
            return shown.Length == 0 ? ToString() : $"{this}?{string.Join('&', shown)}";
        }
    }

    public static PostgresUrl Parse(string text) => Parse(text, Libpq.Variable);

    public static PostgresUrl Parse(string text, Func<string, string?> environment)
    {
        string afterScheme = WithoutScheme(text);
        NpgsqlConnectionStringBuilder settings = Libpq.SettingsFrom(environment);

        // The last @ ends the password, so that one with / ? # or @ in it need not be escaped.
        int at = afterScheme.LastIndexOf('@');
        if (at >= 0)
        {
            SetLogin(settings, afterScheme[..at]);
        }

        (string address, string? query) = Cut(afterScheme[(at + 1)..], '?');
        (string server, string? database) = Cut(address, '/');
        SetServer(settings, server);
        settings.Database = Unescape(database?.TrimEnd('/')) ?? settings.Database;
        string[] parameters = query?.Split('&', StringSplitOptions.RemoveEmptyEntries) ?? [];
        foreach (string parameter in parameters)
        {
            SetParameter(settings, parameter);
        }

        Libpq.Complete(settings);
        if (settings.Port > ushort.MaxValue)
        {
            throw Refused("its port is above 65535");
        }

        return new PostgresUrl(settings, parameters);
    }

    public static InputException Refused(string why) => new($"the journal's URL is not like {Shape}: {why}");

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

    private static string WithoutScheme(string text)
    {
        if (Uri.UnescapeDataString(text).Contains('\0'))
        {
            throw Refused("it holds a zero byte");
        }

        string url = text.Trim();
        string? scheme = Array.Find(Schemes, known => url.StartsWith(known, AnyCase));
        return scheme is null ? throw Refused("it does not start with postgres://") : url[scheme.Length..];
    }

    private static void SetLogin(NpgsqlConnectionStringBuilder settings, string login)
    {
        // If the last @ was in a parameter, the text before it is no login, and the rest might be part of a password.
        (string user, string? password) = Cut(login, ':');
        bool holdsParameter = Libpq.ParameterNames.Any(name => login.Contains($"?{name}=", AnyCase));
        if (user.Contains('?') || holdsParameter)
        {
            throw Refused("an @ after the ? must be written %40");
        }

        settings.Username = Unescape(user) ?? settings.Username;
        settings.Password = Unescape(password) ?? settings.Password;
    }

    private static void SetServer(NpgsqlConnectionStringBuilder settings, string server)
    {
        if (server.Length == 0)
        {
            return;
        }

        try
        {
            (settings.Host, settings.Port) = ParseServer(server, settings.Port);
        }
        catch (Exception error)
            when (error is InputException or FormatException or OverflowException or ArgumentException)
        {
            throw Refused("its host and port cannot be read");
        }
    }

    private static HostPort ParseServer(string server, int usualPort)
    {
        // A socket's folder may stand in place of the host, with its slashes escaped as %2F.
        if (!server.StartsWith('%'))
        {
            return HostPort.Parse(server, usualPort);
        }

        string[] folderAndPort = server.Split(':');
        int port = folderAndPort.Length > 1 ? int.Parse(folderAndPort[1], CultureInfo.InvariantCulture) : usualPort;
        return new HostPort(Uri.UnescapeDataString(folderAndPort[0]), port);
    }

    private static void SetParameter(NpgsqlConnectionStringBuilder settings, string parameter)
    {
        (string name, string? value) = Cut(parameter, '=');
        if (value is null || !Libpq.IsParameter(name))
        {
            string names = string.Join(", ", Libpq.ParameterNames);
            throw Refused($"after the ? it may have only {names}, each as name=value");
        }

        Libpq.Set(settings, name, Uri.UnescapeDataString(value), source: name);
    }

    /// <summary>The text before the first separator, and the text after it, which is null if there is none.</summary>
    private static (string Before, string? After) Cut(string text, char separator)
    {
        int place = text.IndexOf(separator);
        return place < 0 ? (text, null) : (text[..place], text[(place + 1)..]);
    }

    private static string? Unescape(string? text) => string.IsNullOrEmpty(text) ? null : Uri.UnescapeDataString(text);
}
