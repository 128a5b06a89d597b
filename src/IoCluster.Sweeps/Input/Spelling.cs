using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>Finds the name that someone meant.</summary>
internal static partial class Spelling
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    /// <summary>The one of these names that was typed, in any letter case or in Greek, or null.</summary>
    public static string? Match(string typed, IEnumerable<string> names)
    {
        string plain = Numbers.Plain(typed).Trim().Replace('_', '-') switch
        {
            "γ" or "Γ" or "𝛾" => "gamma",
            "ε" or "ϵ" or "𝜀" or "𝜖" => "epsilon",
            var other => other,
        };
        return names.FirstOrDefault(name => name.Equals(plain, AnyCase));
    }

    /// <summary>True if what was typed is a slip or two away from the name.</summary>
    public static bool IsNear(string typed, string name)
    {
        int mostSlips = Math.Max(1, (name.Length + 1) / 3);
        return typed.Length < 40 && Distance(typed.ToLowerInvariant(), name.ToLowerInvariant()) <= mostSlips;
    }

    public static bool HasWord(string text, IEnumerable<string> names) =>
        NoLetters().Split(text).Any(word => Match(word, names) is not null);

    /// <summary>
    /// True if a label has the name in it, as "P (spins)" has, or is that name misspelt or cut short.
    /// </summary>
    public static bool Resembles(string label, string name)
    {
        if (HasWord(label, [name]))
        {
            return true;
        }

        // A single letter is near to every other one, and is part of many words.
        if (name.Length <= 1 || label.Length == 0)
        {
            return false;
        }

        return IsNear(label, name) || label.Contains(name, AnyCase) || name.StartsWith(label, AnyCase);
    }

    /// <summary>A sentence that offers the nearest name, or lists them all if none is near.</summary>
    public static string Suggest(string typed, IReadOnlyCollection<string> names, string prefix = "")
    {
        typed = typed[..Math.Min(typed.Length, 40)].ToLowerInvariant();
        IEnumerable<string> similar = names.Where(name => IsNear(typed, name) || OneBeginsTheOther(typed, name));
        bool meansTemperature = typed.StartsWith("temp", StringComparison.Ordinal) && names.Contains("T");
        string? nearest = meansTemperature ? "T" : similar.MinBy(name => Distance(typed, name.ToLowerInvariant()));
        return nearest is not null
            ? $"Did you mean {prefix}{nearest}?"
            : $"Choose from {string.Join(", ", names.Select(name => prefix + name))}.";
    }

    /// <summary>One or two letters begin too many words to count.</summary>
    private static bool OneBeginsTheOther(string a, string b)
    {
        int length = Math.Min(a.Length, b.Length);
        return length > 2 && string.Compare(a, 0, b, 0, length, AnyCase) == 0;
    }

    /// <summary>The number of letters to add, drop, change or swap with a neighbour.</summary>
    private static int Distance(string a, string b)
    {
        // cost[i][j] is the distance between the first i letters of a and the first j of b. It starts as i + j, which
        // is right where either is 0.
        int[][] cost = [.. Enumerable.Range(0, a.Length + 1).Select(i => Enumerable.Range(i, b.Length + 1).ToArray())];
        for (int i = 1; i <= a.Length; i++)
        {
            for (int j = 1; j <= b.Length; j++)
            {
                bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                int mismatch = a[i - 1] == b[j - 1] ? 0 : 1;
                int change = swapped ? cost[i - 2][j - 2] + 1 : cost[i - 1][j - 1] + mismatch;
                int addOrDrop = Math.Min(cost[i - 1][j], cost[i][j - 1]) + 1;
                cost[i][j] = Math.Min(change, addOrDrop);
            }
        }

        return cost[a.Length][b.Length];
    }

    [GeneratedRegex(@"\P{L}+")]
    private static partial Regex NoLetters();
}
