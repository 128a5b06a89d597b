using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Tables;

/// <summary>Finds the column, axis or choice that someone typed.</summary>
internal static class Names
{
    /// <summary>
    /// A name in any letter case, with hyphens or underscores. The exact spelling goes first, since curves have both t
    /// and T.
    /// </summary>
    public static string Pick(string text, IReadOnlyList<string> names, string what)
    {
        if (names.Contains(text.Trim()))
        {
            return text.Trim();
        }

        string? alike = names.FirstOrDefault(name => Spelling.Match(text, [name.Replace('_', '-')]) is not null);
        if (alike is null)
        {
            throw new InputException($"{Numbers.Quote(text)} is not {what}. {Spelling.Suggest(text, names)}");
        }

        return alike;
    }
}
