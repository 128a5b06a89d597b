using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>What a picture needs of a row.</summary>
internal readonly record struct Reading(double X, double Value, double Error, Status Status)
{
    public bool IsDoubtful => Status.IsDoubtful();

    /// <summary>True below the static transition, also for a row that is frozen or inexact.</summary>
    public bool IsPlanted { get; init; }
}

/// <summary>The rows that share all coordinates but one, by rising X.</summary>
/// <param name="Key">A value for each of <see cref="Family.Others"/>.</param>
/// <param name="Readings">The rows.</param>
internal sealed record Curve(double[] Key, Reading[] Readings);

/// <summary>One column of a sweep against one coordinate.</summary>
/// <param name="Others">The coordinates that tell the curves apart.</param>
/// <param name="Curves">The curves, or a sample of them.</param>
/// <param name="IsThinned">Whether it is a sample.</param>
/// <param name="Skipped">How many rows of each status were not taken.</param>
internal sealed record Family(string[] Others, Curve[] Curves, bool IsThinned, IReadOnlyDictionary<Status, long> Skipped)
{
    /// <summary>Such as "no value to draw at 12 frozen and 3 unstable points".</summary>
    public string SkippedText
    {
        get
        {
            string counts = string.Join(" and ", Skipped.Select(pair => $"{pair.Value} {pair.Key.Name()}"));
            return Skipped.Count == 0 ? "" : $"no value to draw at {counts} {(Skipped.Values.Sum() == 1 ? "point" : "points")}";
        }
    }

    /// <summary>The curves of the whole grid, if only some of them were read.</summary>
    public long? Total { get; init; }

    /// <summary>As many curves as can be told apart, and as far as possible at the same values of each other axis.</summary>
    public Curve[] Readable()
    {
        int most = Palette.Colours.Count;
        HashSet<double>[] chosen = Spread.Over([.. Others.Select((_, i) => Curves.Select(curve => curve.Key[i]))], most);
        Curve[] comparable = [.. Curves.Where(curve => chosen.Includes(curve.Key))];
        return Curves.Length <= most ? Curves : 2 * comparable.Length > most ? comparable : [.. Spread.Evenly(Curves, most)];
    }

    /// <summary>Says what a picture of the readable curves leaves out.</summary>
    public string Omissions()
    {
        (int shown, long all) = (Readable().Length, Total ?? Curves.Length);
        string chosen = shown < all ? $"{shown} of {(IsThinned ? "more than " : "")}{all} curves: --where picks others" : "";
        return string.Join(";  ", new[] { chosen, SkippedText }.Where(text => text.Length > 0));
    }

    /// <summary>The legend's name for each curve, with as few digits as keep them apart.</summary>
    public string[] Names(Curve[] curves)
    {
        // Near T_d the first digits of T say nothing.
        int fewestDigits = Others.Contains("T") ? 6 : 4;
        string[] With(int digits) => [.. curves.Select(curve => Labels.Values(Others, curve.Key, digits))];
        return Enumerable.Range(fewestDigits, 14).Select(With).First(names => names.Distinct().Count() == names.Length);
    }
}
