using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>The one sweep that covers several, for <c>merge</c>.</summary>
internal static class Union
{
    /// <summary>
    /// Grids that together fill a grid give that grid. Anything else gives the list of all their points, so that the
    /// union asks for no point that none of them did. The solver and settings are those of the first.
    /// </summary>
    public static Sweep Of(Catalog catalog, IReadOnlyList<Sweep> sweeps)
    {
        Sweep first = sweeps[0];
        bool IsSetting(string key) => first.Setup.Kind.Settings.Any(setting => setting.Name == key);
        bool IsOfSolver(string key) => key is Catalog.ModelKey or Catalog.MethodKey || IsSetting(key);
        Request settings = first.Definition.Without(key => !IsOfSolver(key));
        Grid[] grids = [.. sweeps.Select(sweep => sweep.Points).OfType<Grid>()];
        bool sameScales = grids.Length == sweeps.Count && grids.All(grid => Names(grid).SequenceEqual(Names(grids[0])));
        if (sameScales && JoinAxes(grids, sweeps) is { } axes)
        {
            return Sweep.From(catalog, settings.OverriddenBy(axes));
        }

        if (sweeps.Sum(sweep => sweep.Points.RowCount) > PointList.MaxRows)
        {
            throw new InputException(
                "these sweeps do not fill one grid, " +
                $"and have more than the {PointList.MaxRows} points that a list can hold");
        }

        Frame frame = CommonFrame(first.Setup.Kind, [.. sweeps.Select(sweep => sweep.Points.Frame)]);
        IEnumerable<double[]> rows = sweeps.SelectMany(sweep => RowsIn(frame, sweep.Points));
        var list = new PointList(frame, rows, first.Setup.CreateSolver().Baseline);
        return new Sweep(first.Setup, list, settings.OverriddenBy(Request.Of((Sweep.PointsKey, list.FileName))));
    }

    private static IEnumerable<string> Names(Grid grid) => grid.GridAxes.Select(axis => axis.Name);

    /// <summary>
    /// A frame with every axis that any of them gives. It is in ε only if every sweep was given in ε.
    /// </summary>
    private static Frame CommonFrame(SolverKind kind, Frame[] frames)
    {
        IEnumerable<Axis> given = kind.Axes.Where(axis => frames.Any(frame => frame.Axes.Contains(axis)));
        bool AllHave(string name) => frames.All(frame => frame.Names.Contains(name));
        return Frame.Of(kind.Axes, given.Select(axis => axis.Names.FirstOrDefault(AllHave, axis.Name)));
    }

    private static IEnumerable<double[]> RowsIn(Frame frame, PointSet points)
    {
        // A value on another scale is taken from its column, where it stands as it was typed.
        int[] places =
            [.. frame.Names.Select((name, axis) => frame.ScaleOf(axis) is null ? -1 : points.Frame.ColumnOf(name))];
        foreach (long index in points.Rows.Numbers())
        {
            double[] shown = points.CoordinatesAt(index);
            double[] point = points.PointAt(index);
            yield return [.. places.Select((place, axis) => place >= 0 ? shown[place] : point[frame.PlaceOf(axis)])];
        }
    }

    /// <summary>The axes of the joined grid as they would be typed, or null if the grids leave holes in it.</summary>
    private static Request? JoinAxes(Grid[] grids, IReadOnlyList<Sweep> sweeps)
    {
        // The values of an axis fall into classes, by which grids own them. The joined grid is full if each combination
        // of classes has a common owner.
        List<(string, string)> entries = [];
        IEnumerable<int[]> combinations = [[.. Enumerable.Range(0, grids.Length)]];
        foreach ((int axis, string name) in Names(grids[0]).Index())
        {
            HashSet<double>[] sets = [.. grids.Select(grid => grid.GridAxes[axis].Values.ToHashSet())];
            double[] values = [.. grids.SelectMany(grid => grid.GridAxes[axis].Values).Distinct()];
            int[] Owners(double value) => [.. Enumerable.Range(0, grids.Length).Where(i => sets[i].Contains(value))];
            int[][] classes = [.. values.Select(Owners).DistinctBy(Key)];
            IEnumerable<int[]> common = combinations.SelectMany(_ => classes, (a, b) => a.Intersect(b).ToArray());
            combinations = [.. common.DistinctBy(Key)];
            (GridAxis, Sweep)[] sources = [.. grids.Zip(sweeps, (grid, sweep) => (grid.GridAxes[axis], sweep))];
            entries.Add((name, Text(name, values, sources)));
        }

        return combinations.All(owners => owners.Length > 0) ? Request.Of([.. entries]) : null;
    }

    private static string Key(int[] owners) => string.Join(' ', owners);

    /// <summary>
    /// The joined axis as it would be typed. Rising axes give a rising one, in whatever order the folders were named.
    /// Other values keep the order in which they first appear.
    /// </summary>
    private static string Text(string name, double[] values, (GridAxis Axis, Sweep Sweep)[] sources)
    {
        bool rising = sources.All(source => source.Axis.Values.SequenceEqual(source.Axis.Values.Order()));
        double[] wanted = rising ? [.. values.Order()] : values;
        string listed = string.Join(", ", wanted.Select(Axis.Format));
        string joined = string.Join(", ", sources.OrderBy(source => rising ? source.Axis.Values[0] : 0)
            .Select(source => source.Sweep.Refinement is null ? source.Sweep.TextOf(name) : null)
            .Select(text => text ?? listed).Distinct());

        // The axes as they were typed are shorter. They serve if they give the same order, or if the list is too long
        // for a sweep file.
        bool tooLong = listed.Length > SweepFile.MaxLength / 4;
        return tooLong || sources[0].Axis.Axis.Parse(joined).SequenceEqual(wanted) ? joined : listed;
    }
}
