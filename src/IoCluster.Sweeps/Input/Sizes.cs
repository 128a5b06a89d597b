using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Amounts of memory, such as <c>500M</c> or <c>8GB</c>. As in Slurm and Docker, each unit is 1024 of the one before.
/// </summary>
internal static partial class Sizes
{
    private const string Units = "KMGT";

    public static long Parse(string text)
    {
        Match match = Size().Match(text);
        int unit = 1 + Units.IndexOf(match.Groups[2].Value, StringComparison.OrdinalIgnoreCase);
        double bytes = match.Success ? Numbers.Parse(match.Groups[1].Value) * Math.Pow(1024, unit) : 0;
        if (bytes is < 1 or >= 1e18)
        {
            throw new InputException(
                $"{Numbers.Quote(text)} is not an amount of memory with its unit, as in 500M or 8G");
        }

        return (long)bytes;
    }

    /// <summary>Rounded up, so that what is shown is enough.</summary>
    public static string Format(double bytes)
    {
        int unit = (int)Math.Clamp(Math.Log(bytes, 1024), 1, Units.Length);
        double tenths = Math.Ceiling(10 * bytes / Math.Pow(1024, unit));
        return Numbers.Format(tenths / 10) + Units[unit - 1];
    }

    [GeneratedRegex(@"\A\s*(\S+?)\s*([KMGTkmgt])(?:i?[Bb])?\s*\z")]
    private static partial Regex Size();
}
