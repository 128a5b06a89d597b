namespace IoCluster.Reports.Plots;

/// <summary>
/// Okabe and Ito's colours, which people with any kind of colour blindness can tell apart. Yellow is too pale for a
/// line.
/// </summary>
internal static class Palette
{
    public const string Ink = "#222222";
    public const string Grey = "#777777";

    public static IReadOnlyList<string> Colours { get; } =
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "#000000"];

    /// <summary>The colour halfway to white.</summary>
    public static string Pale(string colour)
    {
        byte[] levels = Convert.FromHexString(colour[1..]);
        return "#" + Convert.ToHexString(Array.ConvertAll(levels, level => (byte)((level + 255) / 2)));
    }
}
