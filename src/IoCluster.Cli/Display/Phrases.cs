using System.Globalization;

namespace IoCluster.Cli.Display;

/// <summary>Counts, times and commands in the words that people read.</summary>
internal static class Phrases
{
    public static string Count(long count) => count.ToString(count < 10_000 ? "0" : "N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Two significant digits, or a whole number from 100 on.</summary>
    public static string Rough(double value) =>
        value >= 100 ? Count((long)value) : value.ToString("G2", CultureInfo.InvariantCulture).Replace("1E+02", "100");

    public static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Rough(Math.Round(seconds, 1))} s",
        < 100 * 60 => $"{Rough(seconds / 60)} min",
        < 48 * 3600 => $"{Rough(seconds / 3600)} h",
        _ => $"{Rough(seconds / 86400)} days",
    };

    public static string Rate(double perSecond) => perSecond switch
    {
        >= 1 => $"{Rough(perSecond)}/s",
        >= 1 / 60.0 => $"{Rough(60 * perSecond)}/min",
        _ => $"{Rough(3600 * perSecond)}/h",
    };

    /// <summary>A command that can be pasted into a shell.</summary>
    public static string Command(params IEnumerable<string> words) => Words(words.Prepend("iocluster"));

    /// <summary>Words for a shell, in quotes where they need them.</summary>
    public static string Words(params IEnumerable<string> words) => string.Join(' ', words.Select(QuotedForShell));

    private static string QuotedForShell(string word)
    {
        static bool IsPlain(char c) =>
            char.IsLetterOrDigit(c) || "-_./:,+".Contains(c) || c == Path.DirectorySeparatorChar;
        if (word.Length > 0 && word.All(IsPlain))
        {
            return word;
        }

        return OperatingSystem.IsWindows() ? $"\"{word}\"" : $"'{word.Replace("'", "'\\''")}'";
    }

    /// <summary>A path that is not taken for an option or a home folder when it is typed again.</summary>
    public static string Literal(string path) => path is ['-' or '~', ..] ? Path.Join(".", path) : path;

    /// <summary>Lines of cells, lined up.</summary>
    public static string Columns(IReadOnlyList<string[]> lines)
    {
        if (lines.Count == 0)
        {
            return "";
        }

        int WidthOf(int column) => lines.Max(line => line[column].Length);
        int[] widths = [.. Enumerable.Range(0, lines[0].Length).Select(WidthOf)];
        string Pad(string cell, int column) => cell.ReplaceLineEndings(" ").PadRight(widths[column]);
        return string.Join('\n', lines.Select(line => string.Join("  ", line.Select(Pad)).TrimEnd()));
    }
}
