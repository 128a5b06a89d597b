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

        bool Has(SweepSlice view, string axis)
        {
            // T may stand for ε only if T_d is the same all along a curve.
            bool transitionMoves = view.CriticalScale?.DependsOn.Contains(x) == true;
            return transitionMoves ? view.Axes.Any(own => own.Name == axis) : view.Coordinates.Contains(axis);
        }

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
        // A group is one set of values of the shared coordinates, and has one colour.
        List<Chosen> chosen = Choose();
        double[][] groups = [.. chosen.Select(curve => curve.Group).Distinct(PointComparer.Instance)];
        List<OverlaidCurve> curves = NameFoldersIfNeeded(DrawEach(chosen, groups, draw));
        Chart first = curves.Count > 0 ? curves[0].Chart : draw(_layers[0].View);
        Series[] series = OverlayStyles.Apply(curves);

        ChartAxis across = first.X;
        ChartAxis up = first.Y;
        if (choosesScales)
        {
            Dot[] dots = [.. series.Where(each => !each.IsGuide).SelectMany(each => each.Dots)];
            across = across with { Scale = Scale.ForCoordinates(dots.Select(dot => dot.X)) };
            up = up with { Scale = Scale.ForResults(dots.Select(dot => dot.Y)) };
        }

        return new Chart(Title(groups), across, up, series)
        {
            Note = Chart.Join([.. LeftOut(chosen), .. Notes(curves)]),
        };
    }

    /// <summary>At most so many of the keys, in order and evenly spread.</summary>
    private static double[][] Readable(IEnumerable<double[]> keys, int most)
    {
        double[][] all = [.. keys.Distinct(PointComparer.Instance)];
        Array.Sort(all, Curve.KeyOrder);
        return all.Length <= most ? all : [.. Spread.Evenly(all, most)];
    }

    /// <summary>Where nothing else tells two curves apart, their folders do.</summary>
    private static List<OverlaidCurve> NameFoldersIfNeeded(List<OverlaidCurve> curves)
    {
        bool areTwins = curves.DistinctBy(curve => (curve.Group, curve.Style)).Count() < curves.Count;
        bool haveStyles = curves.Any(curve => curve.Style.Length > 0);
        OverlaidCurve Named(OverlaidCurve curve)
        {
            bool needsFolder = areTwins || (haveStyles && curve.Style.Length == 0);
            return needsFolder ? curve with { Style = Prose.Join(", ", curve.View.Name, curve.Style) } : curve;
        }

        return [.. curves.Select(Named)];
    }

    /// <summary>
    /// A note that holds for only some of the curves names them. Points without a value are counted by their layer.
    /// </summary>
    private static IEnumerable<string> Notes(List<OverlaidCurve> curves)
    {
        var namesBySentence =
            from curve in curves
            from sentence in curve.Chart.Sentences
            where !sentence.StartsWith(Family.NoValue, StringComparison.Ordinal)
            group curve.Name by sentence;
        foreach (IGrouping<string, string> names in namesBySentence)
        {
            bool holdsForAll = names.Count() == curves.Count;
            yield return holdsForAll ? names.Key : $"{string.Join(" and ", names)}: {names.Key}";
        }
    }

    /// <summary>
    /// A group for each colour. If there are more, those that every sweep has are taken, since they can be compared.
    /// If there are none of those, each sweep gets an equal share.
    /// </summary>
    private static double[][] ChooseGroups(Layer[] layers)
    {
        static HashSet<double[]> GroupsOf(Layer layer) =>
            layer.Keys.Select(layer.SharedValues).ToHashSet(PointComparer.Instance);
        int colours = Palette.Colours.Count;
        HashSet<double[]>[] offers = [.. layers.Select(GroupsOf)];
        double[][] all = Readable(offers.SelectMany(offer => offer), int.MaxValue);
        if (all.Length <= colours)
        {
            return all;
        }

        double[][] common = [.. all.Where(group => offers.All(offer => offer.Contains(group)))];
        IEnumerable<double[]> shares = offers.SelectMany(offer => Readable(offer, colours / offers.Length));
        return Readable(common.Length > 0 ? common : shares, colours);
    }

    private static int PlaceOf(double[] group, double[][] groups) =>
        Array.FindIndex(groups, other => other.SequenceEqual(group));

    /// <summary>The curves to draw, in the order of their groups.</summary>
    private List<Chosen> Choose()
    {
        Layer[] layers = [.. _layers.Where(layer => !layer.IsScattered && layer.Keys.Any())];
        double[][] groups = ChooseGroups(layers);
        List<Chosen> chosen = [];
        foreach (Layer layer in layers)
        {
            bool HasColour(double[] key) => groups.Contains(layer.SharedValues(key), PointComparer.Instance);
            double[][] keys = [.. layer.Keys.Where(HasColour)];
            double[][] styles = Readable(keys.Select(layer.OwnValues), OverlayStyles.MostOfOneSweep);
            bool HasStyle(double[] key) => styles.Contains(layer.OwnValues(key), PointComparer.Instance);
            chosen.AddRange(keys.Where(HasStyle).Select(key => new Chosen(layer, key)));
        }

        return [.. chosen.OrderBy(curve => PlaceOf(curve.Group, groups))];
    }

    /// <summary>A picture of each chosen curve, and one of all the points of each scattered list.</summary>
    private List<OverlaidCurve> DrawEach(List<Chosen> chosen, double[][] groups, Func<SweepSlice, Chart> draw)
    {
        int[] varying = [.. Enumerable.Range(0, _shared.Length).Where(axis => !IsConstant(groups, axis))];
        string[] groupNames = Labels.OfCurves(_shared, groups, varying);
        List<OverlaidCurve> curves = [];
        foreach ((Layer layer, double[] key) in chosen)
        {
            string group = groupNames[PlaceOf(layer.SharedValues(key), groups)];
            string style = Prose.Join(", ", SolverOf(layer.View), Labels.Values(layer.OwnAxes, layer.OwnValues(key)));
            curves.Add(new OverlaidCurve(layer.View, group, style, draw(layer.At(key))));
        }

        foreach (Layer layer in _layers.Where(layer => layer.IsScattered))
        {
            string style = Prose.Join(", ", SolverOf(layer.View), layer.View.Name);
            curves.Add(new OverlaidCurve(layer.View, "", style, draw(layer.View)));
        }

        return curves;
    }

    /// <summary>A sentence for each sweep of which something is not drawn.</summary>
    private IEnumerable<string> LeftOut(List<Chosen> chosen)
    {
        foreach (Layer layer in _layers)
        {
            string note = layer.LeftOut(chosen.Where(curve => curve.Layer == layer).Select(curve => curve.Key));
            if (note.Length > 0)
            {
                yield return $"{layer.View.Name}: {note}";
            }
        }
    }

    private bool IsConstant(double[][] groups, int axis) =>
        groups.DistinctBy(group => group[axis]).Count() == 1 && !_layers.Any(layer => layer.IsScattered);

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

        return Prose.Join(", ", solver, Labels.OwnSettings(view.Setup, _setups));
    }

    /// <summary>One curve of one sweep.</summary>
    private sealed record Chosen(Layer Layer, double[] Key)
    {
        public double[] Group => Layer.SharedValues(Key);
    }
}
