using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>Finds the name that someone meant.</summary>
internal static partial class Spelling
{
    /// <summary>The one of these names that was typed, in any letter case or in Greek, or null.</summary>
    public static string? Match(string typed, IEnumerable<string> names)
    {
        string plain = Numbers.Plain(typed).Trim().Replace('_', '-') switch
        {
            "γ" or "Γ" or "𝛾" => "gamma",
            "ε" or "ϵ" or "𝜀" or "𝜖" => "epsilon",
            var other => other,
        };
        return names.FirstOrDefault(name => name.Equals(plain, StringComparison.OrdinalIgnoreCase));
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
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        return name.Length > 1 && label.Length > 0
            && (IsNear(label, name) || label.Contains(name, AnyCase) || name.StartsWith(label, AnyCase));
    }

    /// <summary>A sentence that offers the nearest name, or lists them all if none is near.</summary>
    public static string Suggest(string typed, IReadOnlyCollection<string> names, string prefix = "")
    {
        typed = typed[..Math.Min(typed.Length, 40)].ToLowerInvariant();
        bool Begins(string name) => Math.Min(typed.Length, name.Length) is > 2 and var length
            && string.Compare(typed, 0, name, 0, length, StringComparison.OrdinalIgnoreCase) == 0;
        IEnumerable<string> similar = names.Where(name => IsNear(typed, name) || Begins(name));
        bool meansTemperature = typed.StartsWith("temp", StringComparison.Ordinal) && names.Contains("T");
        string? nearest = meansTemperature ? "T" : similar.MinBy(name => Distance(typed, name.ToLowerInvariant()));
        return nearest is not null
            ? $"Did you mean {prefix}{nearest}?"
            : $"Choose from {string.Join(", ", names.Select(name => prefix + name))}.";
    }

    /// <summary>The number of letters to add, drop, change or swap with a neighbour.</summary>
    private static int Distance(string a, string b)
    {
        int[][] cost = [.. Enumerable.Range(0, a.Length + 1).Select(i => Enumerable.Range(i, b.Length + 1).ToArray())];
        for (int i = 1; i <= a.Length; i++)
        {
            for (int j = 1; j <= b.Length; j++)
            {
                bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                int mismatch = a[i - 1] == b[j - 1] ? 0 : 1;
                int change = swapped ? cost[i - 2][j - 2] + 1 : cost[i - 1][j - 1] + mismatch;
                cost[i][j] = Math.Min(change, Math.Min(cost[i - 1][j], cost[i][j - 1]) + 1);
            }
        }

        return cost[a.Length][b.Length];
    }

    [GeneratedRegex(@"\P{L}+")]
    private static partial Regex NoLetters();
}
