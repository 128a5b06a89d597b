using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>One of the sweeps that are laid over each other, with the curves that it has to offer.</summary>
internal sealed class Layer
{
    /// <summary>Far more than can be drawn, and a bound on the memory.</summary>
    private const int MostCurves = 100_000;

    private readonly string[] _axes;
    private readonly Dictionary<double[], double[]> _shared = new(PointComparer.Instance);
    private readonly SortedDictionary<Status, long> _skipped = [];

    /// <param name="view">The sweep.</param>
    /// <param name="x">The coordinate along the curves, or null if that is the time.</param>
    /// <param name="column">What is drawn, or null for functions of time.</param>
    /// <param name="shared">The coordinates that all sweeps have.</param>
    public Layer(SweepSlice view, string? x, string? column, string[] shared)
    {
        View = view;
        _axes = AxesOf(view, x);
        OwnAxes = [.. _axes.Where(axis => !shared.Any(name => view.SameAxis(name, axis)))];
        int[] keyPlaces = [.. _axes.Select(view.Coordinate)];
        int[] sharedPlaces = [.. shared.Select(view.Coordinate)];
        Formula? formula = column is null ? null : view.FormulaOf(column);
        bool HasValue(TableRow row) => formula is null
            ? row.Result.Status != Status.Failed
            : double.IsFinite(view.ReadingOf(row, 0, formula).Value);

        int along = x is null ? -1 : view.Coordinate(x);
        bool IsPole(TableRow row) => formula?.DividesBy(along) == true && row.Coordinates[along] == 0;

        long rows = 0;
        foreach (TableRow row in view.Rows().Where(row => !IsPole(row)).TakeWhile(_ => _shared.Count < MostCurves))
        {
            if (!HasValue(row))
            {
                _skipped[row.Result.Status] = _skipped.GetValueOrDefault(row.Result.Status) + 1;
                continue;
            }

            double[] key = Array.ConvertAll(keyPlaces, place => row.Coordinates[place]);
            if (!_shared.ContainsKey(key))
            {
                _shared[key] = Array.ConvertAll(sharedPlaces, place => Rounded(row.Coordinates[place]));
            }

            rows++;
        }

        bool hasManyShortCurves = _shared.Count > Palette.Colours.Count && rows < 3 * _shared.Count;
        IsScattered = x is not null && !view.IsGrid && hasManyShortCurves;
    }

    public SweepSlice View { get; }

    /// <summary>The axes that some other sweep lacks, such as N.</summary>
    public string[] OwnAxes { get; }

    /// <summary>True for a list whose points share no coordinates that would join them into curves.</summary>
    public bool IsScattered { get; }

    /// <summary>For each curve that has something to draw, the values of the sweep's other axes.</summary>
    public IEnumerable<double[]> Keys => _shared.Keys;

    /// <summary>The axes that tell a sweep's curves apart.</summary>
    public static string[] AxesOf(SweepSlice view, string? x) =>
        [.. view.Axes.Select(axis => axis.Name).Where(axis => x is null || !view.SameAxis(axis, x))];

    /// <summary>A curve's values of the shared coordinates.</summary>
    public double[] SharedPart(double[] key) => _shared[key];

    public double[] OwnPart(double[] key) => [.. OwnAxes.Select(axis => key[Array.IndexOf(_axes, axis)])];

    /// <summary>The rows of one curve.</summary>
    public SweepSlice At(double[] key) => _axes.Zip(key).Aggregate(View, (view, at) => view.At(at.First, at.Second));

    /// <summary>Says which of its curves are not among these, and how many of its points have no value.</summary>
    public string LeftOut(IEnumerable<double[]> shown)
    {
        static Curve[] Curves(IEnumerable<double[]> keys) => [.. keys.Select(key => new Curve(key, []))];
        var family = new Family(_axes, Curves(Keys), _shared.Count == MostCurves, _skipped)
        {
            Grid = View.IsGrid ? View.Axes : null,
        };
        string[] parts = [IsScattered ? "" : family.LeftOut(Curves(shown)), family.SkippedText];
        string note = string.Join(", ", parts.Where(part => part.Length > 0));
        return note.Length > 0 || IsScattered || shown.Any() ? note : "no curve to draw";
    }

    /// <summary>A T that was derived from ε may differ in its last bits from the same T as it was typed.</summary>
    private static double Rounded(double value) => double.IsFinite(value) && value != 0
        ? double.Parse(FormattableString.Invariant($"{value:e13}"), System.Globalization.CultureInfo.InvariantCulture)
        : value;
}
