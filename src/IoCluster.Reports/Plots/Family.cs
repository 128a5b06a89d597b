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
        IEnumerable<double>[] valuesOfAxes = [.. Others.Select((_, i) => Curves.Select(curve => curve.Key[i]))];
        HashSet<double>[] chosen = Spread.Over(valuesOfAxes, most);
        Curve[] comparable = [.. Curves.Where(curve => chosen.Includes(curve.Key))];
        if (Curves.Length <= most)
        {
            return Curves;
        }

        bool areEnough = 2 * comparable.Length > most;
        return areEnough ? comparable : [.. Spread.Evenly(Curves, most)];
    }

    /// <summary>Says what a picture of the readable curves leaves out.</summary>
    public string Omissions()
    {
        Curve[] shown = Readable();
        long all = Total ?? Curves.Length;
        string count = $"{shown.Length} of {(IsThinned ? "more than " : "")}{all} curves: --where picks others";
        return Chart.Join(shown.Length < all ? count : "", LeftOut(shown), SkippedText);
    }

    /// <summary>Names the values and curves that are not among these, for lack of room or of values.</summary>
    public string LeftOut(Curve[] shown)
    {
        if (shown.Length == 0)
        {
            return "";
        }

        HashSet<double>[] present = [.. Others.Select((_, axis) => shown.Select(curve => curve.Key[axis]).ToHashSet())];
        List<string> parts = [.. Others.Select((_, axis) => MissingValues(axis, present[axis]))];

        // A curve may be missing although each of its values is on some other curve.
        IEnumerable<double[]> expected = Grid is null
            ? Curves.Select(curve => curve.Key).Where(present.Includes)
            : present.Aggregate<HashSet<double>, IEnumerable<double[]>>(
                [[]], (keys, values) => keys.SelectMany(key => values.Select(value => (double[])[.. key, value])));
        double[][] holes = [.. expected.Where(key => !shown.Any(curve => curve.Key.SequenceEqual(key)))];
        int[] telling = [.. Enumerable.Range(0, Others.Length).Where(axis => present[axis].Count > 1)];
        string NameOf(double[] key) => Labels.Values(telling.Select(i => Others[i]), telling.Select(i => key[i]));
        parts.AddRange(holes.Length > MostNamed ? [$"{holes.Length} more curves"] : holes.Select(NameOf));
        parts.RemoveAll(part => part.Length == 0);
        return parts.Count == 0 ? "" : $"left out: {string.Join(" and ", parts)}";
    }

    /// <summary>The legend's name for each curve, with as few digits as keep them apart.</summary>
    public string[] Names(Curve[] curves)
    {
        // Near T_d the first digits of T say nothing.
        int fewestDigits = Others.Contains("T") ? 6 : 4;
        string[] With(int digits) => [.. curves.Select(curve => Labels.Values(Others, curve.Key, digits))];
        return Enumerable.Range(fewestDigits, 14).Select(With).First(names => names.Distinct().Count() == names.Length);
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
            return $"{(isCounted ? $"{missing.Length} of {all.Length}" : "most")} values of {Labels.Symbol(name)}";
        }

        string values = string.Join(", ", missing.Select(value => Labels.Value(value)));
        return missing.Length == 0 ? "" : $"{Labels.Symbol(name)} = {values}";
    }
}
