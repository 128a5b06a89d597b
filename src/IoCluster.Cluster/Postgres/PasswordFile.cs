using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// Looks a password up in <c>~/.pgpass</c>, whose lines are <c>host:port:database:user:password</c>. Like psql it
/// passes over a line of any other shape. Npgsql would throw at such a line, and might quote it.
/// </summary>
internal static partial class PasswordFile
{
    /// <summary>Fills in the password if there is none, and leaves Npgsql an empty file to look in.</summary>
    public static void Consult(NpgsqlConnectionStringBuilder settings)
    {
        settings.Password ??= Find(settings.Passfile ?? UsualPath(), settings);
        settings.Passfile = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";
    }

    private static string UsualPath()
    {
        if (OperatingSystem.IsWindows())
        {
            string applicationData = Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData);
            return Path.Combine(applicationData, "postgresql", "pgpass.conf");
        }

        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return Path.Combine(home, ".pgpass");
    }

    private static string? Find(string path, NpgsqlConnectionStringBuilder settings)
    {
        try
        {
            IEnumerable<string[]> lines = File.ReadLines(path).Select(FieldsOf);
            string[]? fitting = lines.FirstOrDefault(fields => Fits(fields, settings));
            return fitting?[^1];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The server may need no password. If it does, it says so.
            return null;
        }
    }

    /// <summary>A backslash makes the next character plain, even a colon.</summary>
    private static string[] FieldsOf(string line)
    {
        CaptureCollection fields = Line().Match(line).Groups["field"].Captures;
        return [.. fields.Select(field => Escape().Replace(field.Value, "$1"))];
    }

    private static bool Fits(string[] fields, NpgsqlConnectionStringBuilder settings)
    {
        if (fields is not [var host, var port, var database, var user, _])
        {
            return false;
        }

        static bool Allows(string field, string? value) => field == "*" || field == value;
        bool isOwnSocket = host == "localhost" && Path.IsPathRooted(settings.Host);
        bool fitsHost = isOwnSocket || Allows(host, settings.Host);
        bool fitsPort = Allows(port, settings.Port.ToString(CultureInfo.InvariantCulture));
        return fitsHost && fitsPort && Allows(database, settings.Database) && Allows(user, settings.Username);
    }

    /// <summary>Five fields with colons between them. Whatever follows a further colon is ignored.</summary>
    [GeneratedRegex(@"\A(?:(?<field>(?:\\.|[^:\\])*):){4}(?<field>(?:\\.|[^:])*)")]
    private static partial Regex Line();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
