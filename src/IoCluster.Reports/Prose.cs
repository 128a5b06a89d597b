namespace IoCluster.Reports;

/// <summary>Puts together titles, notes and messages.</summary>
internal static class Prose
{
    /// <summary>Joins those of the texts that are not empty.</summary>
    public static string Join(string separator, params IEnumerable<string> texts) =>
        string.Join(separator, texts.Where(text => text.Length > 0));

    /// <summary>A picture's text as the terminal shows it, with T_d for T_{d}.</summary>
    public static string WithoutBraces(string text) => string.Concat(text.Split('{', '}'));
}
