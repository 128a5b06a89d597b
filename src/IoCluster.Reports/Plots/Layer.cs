using System.Globalization;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>One of the sweeps that are laid over each other, with the curves that it has to offer.</summary>
internal sealed class Layer
{
    /// <summary>This bounds the memory, and is far more than can be drawn.</summary>
    private const int MostCurves = 100_000;

    private readonly string[] _axes;

    /// <summary>For the key of each curve, its values of the coordinates that all sweeps have.</summary>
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
        bool HasValue(TableRow row)
        {
            if (formula is null)
            {
                return row.Result.Status != Status.Failed;
            }

            return double.IsFinite(view.ReadingOf(row, along: 0, formula).Value);
        }

        // A ratio such as speedup/gamma has no meaning at γ = 0, so that row is not counted as left out.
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
    public double[] SharedValues(double[] key) => _shared[key];

    /// <summary>A curve's values of <see cref="OwnAxes"/>.</summary>
    public double[] OwnValues(double[] key) => [.. OwnAxes.Select(axis => key[Array.IndexOf(_axes, axis)])];

    /// <summary>The rows of one curve.</summary>
    public SweepSlice At(double[] key)
    {
        SweepSlice slice = View;
        foreach ((string axis, double value) in _axes.Zip(key))
        {
            slice = slice.At(axis, value);
        }

        return slice;
    }

    /// <summary>Says which of its curves are not among these, and how many of its points have no value.</summary>
    public string LeftOut(IEnumerable<double[]> shown)
    {
        static Curve[] Curves(IEnumerable<double[]> keys) => [.. keys.Select(key => new Curve(key, []))];
        var family = new Family(_axes, Curves(Keys), IsThinned: _shared.Count == MostCurves, _skipped)
        {
            Grid = View.IsGrid ? View.Axes : null,
        };
        string leftOut = IsScattered ? "" : family.LeftOut(Curves(shown));
        string note = Prose.Join(", ", leftOut, family.SkippedText);
        bool isDrawn = IsScattered || shown.Any();
        return note.Length == 0 && !isDrawn ? "no curve to draw" : note;
    }

    /// <summary>A T that was derived from ε may differ in its last bits from the same T as it was typed.</summary>
    private static double Rounded(double value)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return value;
        }

        return double.Parse(value.ToString("e13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
