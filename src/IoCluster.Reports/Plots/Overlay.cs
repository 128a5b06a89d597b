using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>
/// Several sweeps in one picture. Curves at the same coordinates have the same colour. The kind of line or marker says
/// what else sets them apart: the method, a setting, or an axis such as N that not every sweep has.
/// </summary>
internal sealed class Overlay
{
    private readonly Layer[] _layers;
    private readonly string[] _shared;
    private readonly SolverSetup[] _setups;

    /// <param name="views">The sweeps.</param>
    /// <param name="x">The coordinate along the curves, or null if that is the time.</param>
    /// <param name="column">What is drawn, or null for functions of time.</param>
    public Overlay(IReadOnlyList<SweepSlice> views, string? x, string? column)
    {
        if (views.Count > Palette.Colours.Count)
        {
            throw new InputException($"at most {Palette.Colours.Count} sweeps can be told apart. Merge some of them");
        }

        // T may stand for ε only if it is the same all along a curve.
        bool Has(SweepSlice view, string axis) => view.CriticalScale?.DependsOn.Contains(x) == true
            ? view.Axes.Any(own => own.Name == axis)
            : view.Coordinates.Contains(axis);
        _shared = [.. Layer.AxesOf(views[0], x).Where(axis => views.All(view => Has(view, axis)))];
        _layers = [.. views.Select(view => new Layer(view, x, column, _shared))];
        _setups = [.. views.Select(view => view.Setup)];
    }

    /// <summary>The fastest axis that all sweeps have and that varies in one of them.</summary>
    public static string CommonAxis(IReadOnlyList<SweepSlice> views)
    {
        bool IsCommon(string axis) => views.All(view => view.Coordinates.Contains(axis));
        IEnumerable<string> candidates = views.SelectMany(view => view.Varying.Where(IsCommon).TakeLast(1));
        return candidates.MaxBy(views[0].Coordinate) ?? views[0].Axes[^1].Name;
    }

    /// <param name="draw">Makes the picture of one curve. That curve must be its first series.</param>
    /// <param name="choosesScales">Whether the scales follow the values, or stay those of one curve.</param>
    public Chart Draw(Func<SweepSlice, Chart> draw, bool choosesScales)
    {
        List<(Layer Layer, double[] Key)> chosen = Choose();
        double[][] groups =
            [.. chosen.Select(each => each.Layer.SharedPart(each.Key)).Distinct(PointComparer.Instance)];
        string[] groupNames = NamesOf(groups);
        List<OverlaidCurve> curves = [];
        foreach ((Layer layer, double[] key) in chosen)
        {
            string group = groupNames[Array.FindIndex(groups, each => each.SequenceEqual(layer.SharedPart(key)))];
            string style = Join(SolverOf(layer.View), Labels.Values(layer.OwnAxes, layer.OwnPart(key)));
            curves.Add(new OverlaidCurve(layer.View, group, style, draw(layer.At(key))));
        }

        foreach (Layer layer in _layers.Where(layer => layer.IsScattered))
        {
            string style = Join(SolverOf(layer.View), layer.View.Name);
            curves.Add(new OverlaidCurve(layer.View, "", style, draw(layer.View)));
        }

        IEnumerable<string> leftOut =
            from layer in _layers
            let note = layer.LeftOut(chosen.Where(each => each.Layer == layer).Select(each => each.Key))
            where note.Length > 0
            select $"{layer.View.Name}: {note}";
        Chart first = curves.Count > 0 ? curves[0].Chart : draw(_layers[0].View);
        curves = NameFoldersIfNeeded(curves);
        Series[] series = OverlayStyles.Apply(curves);
        Dot[] dots = [.. series.Where(each => !each.IsGuide).SelectMany(each => each.Dots)];
        return new Chart(
            Title(groups),
            choosesScales ? first.X with { Scale = Scale.ForCoordinates(dots.Select(dot => dot.X)) } : first.X,
            choosesScales ? first.Y with { Scale = Scale.ForResults(dots.Select(dot => dot.Y)) } : first.Y,
            series)
        {
            Note = Chart.Join([.. leftOut, .. Notes(curves)]),
        };
    }

    private static string Join(params string[] parts) => string.Join(", ", parts.Where(part => part.Length > 0));

    private static double[][] Readable(IEnumerable<double[]> keys, int most)
    {
        double[][] all = [.. keys.Distinct(PointComparer.Instance)];
        Array.Sort(all, (one, other) => one.AsSpan().SequenceCompareTo(other));
        return all.Length <= most ? all : [.. Spread.Evenly(all, most)];
    }

    /// <summary>Where nothing else tells two curves apart, their folders do.</summary>
    private static List<OverlaidCurve> NameFoldersIfNeeded(List<OverlaidCurve> curves)
    {
        bool areTwins = curves.DistinctBy(curve => (curve.Group, curve.Style)).Count() < curves.Count;
        bool haveStyles = curves.Any(curve => curve.Style.Length > 0);
        OverlaidCurve Named(OverlaidCurve curve) => areTwins || (haveStyles && curve.Style.Length == 0)
            ? curve with { Style = Join(curve.View.Name, curve.Style) }
            : curve;
        return [.. curves.Select(Named)];
    }

    /// <summary>
    /// A note that holds for only some of the curves names them. Points without a value are counted by their layer.
    /// </summary>
    private static IEnumerable<string> Notes(List<OverlaidCurve> curves) =>
        from curve in curves
        from sentence in curve.Chart.Sentences
        where !sentence.StartsWith(Family.NoValue, StringComparison.Ordinal)
        group curve.Name by sentence into same
        select same.Count() == curves.Count ? same.Key : $"{string.Join(" and ", same)}: {same.Key}";

    /// <summary>Of too many curves, those that every sweep has go first, since they can be compared.</summary>
    private List<(Layer, double[])> Choose()
    {
        int colours = Palette.Colours.Count;
        Layer[] layers = [.. _layers.Where(layer => !layer.IsScattered && layer.Keys.Any())];
        HashSet<double[]>[] offers =
            [.. layers.Select(layer => layer.Keys.Select(layer.SharedPart).ToHashSet(PointComparer.Instance))];
        double[][] groups = Readable(offers.SelectMany(offer => offer), int.MaxValue);
        if (groups.Length > colours)
        {
            double[][] common = [.. groups.Where(group => offers.All(offer => offer.Contains(group)))];
            IEnumerable<double[]> shares = offers.SelectMany(offer => Readable(offer, colours / offers.Length));
            groups = Readable(common.Length > 0 ? common : shares, colours);
        }

        List<(Layer, double[])> chosen = [];
        foreach (Layer layer in layers)
        {
            double[][] keys =
                [.. layer.Keys.Where(key => groups.Contains(layer.SharedPart(key), PointComparer.Instance))];
            double[][] styles = Readable(keys.Select(layer.OwnPart), OverlayStyles.MostOfOneSweep);
            chosen.AddRange(
                from key in keys
                where styles.Contains(layer.OwnPart(key), PointComparer.Instance)
                select (layer, key));
        }

        int Rank((Layer Layer, double[] Key) each) =>
            Array.FindIndex(groups, group => group.SequenceEqual(each.Layer.SharedPart(each.Key)));
        return [.. chosen.OrderBy(Rank)];
    }

    private bool IsConstant(double[][] groups, int axis) =>
        groups.DistinctBy(group => group[axis]).Count() == 1 && !_layers.Any(layer => layer.IsScattered);

    private string[] NamesOf(double[][] groups)
    {
        int[] telling = [.. Enumerable.Range(0, _shared.Length).Where(axis => !IsConstant(groups, axis))];
        Curve[] curves = [.. groups.Select(group => new Curve([.. telling.Select(axis => group[axis])], []))];
        string[] names = [.. telling.Select(axis => _shared[axis])];
        return new Family(names, curves, IsThinned: false, new Dictionary<Status, long>()).Names(curves);
    }

    private string Title(double[][] groups)
    {
        string[] solvers = [.. _setups.Select(Labels.SolverName).Distinct()];
        string[] models = [.. _setups.Select(setup => Labels.ModelName(setup.Kind)).Distinct()];
        IEnumerable<(string, double)> constants =
            from axis in Enumerable.Range(0, _shared.Length)
            where IsConstant(groups, axis)
            select (_shared[axis], groups[0][axis]);
        string solver = solvers.Length == 1 ? solvers[0] : string.Join(" and ", models);
        return Labels.Title(solver, constants, Labels.Settings(_setups));
    }

    /// <summary>What the title leaves open of a sweep's solver.</summary>
    private string SolverOf(SweepSlice view)
    {
        string solver = Labels.SolverName(view.Setup);
        if (_setups.All(other => Labels.SolverName(other) == solver))
        {
            solver = "";
        }
        else if (_setups.All(other => other.Kind.Model == view.Setup.Kind.Model))
        {
            solver = solver.Replace($"{Labels.ModelName(view.Setup.Kind)} by ", "", StringComparison.Ordinal);
        }

        return Join(solver, Labels.OwnSettings(view.Setup, _setups));
    }
}
