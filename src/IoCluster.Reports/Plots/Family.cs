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
internal sealed record Curve(double[] Key, Reading[] Readings)
{
    /// <summary>Keys are ordered by their first value, then by their second, and so on.</summary>
    public static IComparer<double[]> KeyOrder { get; } =
        Comparer<double[]>.Create((one, other) => one.AsSpan().SequenceCompareTo(other));
}

/// <summary>One column of a sweep against one coordinate.</summary>
/// <param name="Others">The coordinates that tell the curves apart.</param>
/// <param name="Curves">The curves, or a sample of them.</param>
/// <param name="IsThinned">Whether it is a sample.</param>
/// <param name="Skipped">How many rows of each status were not taken.</param>
internal sealed record Family(
    string[] Others, Curve[] Curves, bool IsThinned, IReadOnlyDictionary<Status, long> Skipped)
{
    public const string NoValue = "no value to draw";

    /// <summary>More values or curves than this are counted, not named.</summary>
    private const int MostNamed = 4;

    /// <summary>Such as "no value to draw at 12 frozen and 3 unstable points".</summary>
    public string SkippedText
    {
        get
        {
            string counts = string.Join(" and ", Skipped.Select(pair => $"{pair.Value} {pair.Key.Name()}"));
            string points = Skipped.Values.Sum() == 1 ? "point" : "points";
            return Skipped.Count == 0 ? "" : $"{NoValue} at {counts} {points}";
        }
    }

    /// <summary>The curves of the whole grid, if only some of them were read.</summary>
    public long? Total { get; init; }

    /// <summary>The axes of the sweep with their values, if it is a grid.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<double> Values)>? Grid { get; init; }

    /// <summary>
    /// As many curves as can be told apart, and as far as possible at the same values of each other axis.
    /// </summary>
    public Curve[] Readable()
    {
        int most = Palette.Colours.Count;
        if (Curves.Length <= most)
        {
            return Curves;
        }

        IEnumerable<double>[] valuesOfAxes = [.. Others.Select((_, i) => Curves.Select(curve => curve.Key[i]))];
        HashSet<double>[] chosen = Spread.Over(valuesOfAxes, most);
        Curve[] comparable = [.. Curves.Where(curve => chosen.Includes(curve.Key))];
        bool areEnough = 2 * comparable.Length > most;
        return areEnough ? comparable : [.. Spread.Evenly(Curves, most)];
    }

    /// <summary>Says what a picture of the readable curves leaves out.</summary>
    public string Omissions()
    {
        Curve[] shown = Readable();
        long all = Total ?? Curves.Length;
        string total = IsThinned ? $"more than {all}" : $"{all}";
        string count = shown.Length < all ? $"{shown.Length} of {total} curves: --where picks others" : "";
        return Chart.Join(count, LeftOut(shown), SkippedText);
    }

    /// <summary>Names the values and curves that are not among these, for lack of room or of values.</summary>
    public string LeftOut(Curve[] shown)
    {
        if (shown.Length == 0)
        {
            return "";
        }

        HashSet<double>[] present = [.. Others.Select((_, axis) => shown.Select(curve => curve.Key[axis]).ToHashSet())];
        IEnumerable<string> missingValues = present.Select((values, axis) => MissingValues(axis, values));
        string missing = Prose.Join(" and ", [.. missingValues, .. MissingCurves(shown, present)]);
        return missing.Length == 0 ? "" : $"left out: {missing}";
    }

    /// <summary>The legend's name for each of these curves.</summary>
    public string[] Names(Curve[] curves) => Labels.OfCurves(Others, [.. curves.Select(curve => curve.Key)]);

    /// <summary>Every key that has one of the values of each axis.</summary>
    private static IEnumerable<double[]> Combinations(HashSet<double>[] axes)
    {
        IEnumerable<double[]> keys = [[]];
        foreach (HashSet<double> values in axes)
        {
            keys = keys.SelectMany(key => values.Select(value => key.Append(value).ToArray()));
        }

        return keys;
    }

    /// <summary>Names the curves that are not shown although each of their values is on some other curve.</summary>
    private IEnumerable<string> MissingCurves(Curve[] shown, HashSet<double>[] present)
    {
        IEnumerable<double[]> known = Curves.Select(curve => curve.Key);
        IEnumerable<double[]> expected = Grid is null ? known.Where(present.Includes) : Combinations(present);
        bool IsShown(double[] key) => shown.Any(curve => curve.Key.SequenceEqual(key));
        double[][] missing = [.. expected.Where(key => !IsShown(key))];
        if (missing.Length > MostNamed)
        {
            return [$"{missing.Length} more curves"];
        }

        int[] varying = [.. Enumerable.Range(0, Others.Length).Where(axis => present[axis].Count > 1)];
        return missing.Select(key => Labels.Values(varying.Select(i => Others[i]), varying.Select(i => key[i])));
    }

    private string MissingValues(int axis, HashSet<double> present)
    {
        string name = Others[axis];
        IEnumerable<double> read = Curves.Select(curve => curve.Key[axis]).Distinct();
        double[] all = [.. Grid?.FirstOrDefault(each => each.Name == name).Values ?? read];
        double[] missing = [.. all.Except(present)];
        if (missing.Length > MostNamed)
        {
            bool isCounted = Grid is not null || !IsThinned;
            string howMany = isCounted ? $"{missing.Length} of {all.Length}" : "most";
            return $"{howMany} values of {Labels.Symbol(name)}";
        }

        string values = string.Join(", ", missing.Select(value => Labels.Value(value)));
        return missing.Length == 0 ? "" : $"{Labels.Symbol(name)} = {values}";
    }
}
