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
        bool allAreGrids = grids.Length == sweeps.Count;
        if (allAreGrids && HaveSameAxes(grids) && FillOneGrid(grids))
        {
            return Sweep.From(catalog, settings.OverriddenBy(JoinedAxes(sweeps)));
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
        Request definition = settings.OverriddenBy(Request.Of((Sweep.PointsKey, list.FileName)));
        return new Sweep(first.Setup, list, definition);
    }

    private static bool HaveSameAxes(Grid[] grids) =>
        grids.All(grid => grid.Frame.Names.SequenceEqual(grids[0].Frame.Names));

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
        int ColumnIfScaled(string name, int axis) => frame.ScaleOf(axis) is null ? -1 : points.Frame.ColumnOf(name);
        int[] columns = [.. frame.Names.Select(ColumnIfScaled)];
        foreach (long index in points.Rows.Numbers())
        {
            double[] shown = points.CoordinatesAt(index);
            double[] point = points.PointAt(index);
            double ValueOf(int column, int axis) => column >= 0 ? shown[column] : point[frame.PlaceOf(axis)];
            yield return [.. columns.Select(ValueOf)];
        }
    }

    /// <summary>
    /// Whether every combination of the grids' values is a point of one of them. The points are too many to try. But
    /// values that belong to the same grids behave alike, so it is enough to follow the distinct sets of owners.
    /// </summary>
    private static bool FillOneGrid(Grid[] grids)
    {
        int[] everyGrid = [.. Enumerable.Range(0, grids.Length)];
        int[][] ownersSoFar = [everyGrid];
        for (int axis = 0; axis < grids[0].GridAxes.Count; axis++)
        {
            int[][] ownersOnAxis = OwnersOfValues(grids, axis);
            IEnumerable<int[]> common = ownersSoFar.SelectMany(_ => ownersOnAxis, (a, b) => a.Intersect(b).ToArray());
            ownersSoFar = [.. common.DistinctBy(Key)];
        }

        return ownersSoFar.All(owners => owners.Length > 0);
    }

    /// <summary>For each value of an axis, the numbers of the grids that have it. Equal sets are given once.</summary>
    private static int[][] OwnersOfValues(Grid[] grids, int axis)
    {
        HashSet<double>[] sets = [.. grids.Select(grid => grid.GridAxes[axis].Values.ToHashSet())];
        int[] Owners(double value) => [.. Enumerable.Range(0, grids.Length).Where(grid => sets[grid].Contains(value))];
        IEnumerable<double> values = sets.SelectMany(set => set).Distinct();
        return [.. values.Select(Owners).DistinctBy(Key)];
    }

    private static string Key(int[] owners) => string.Join(' ', owners);

    private static Request JoinedAxes(IReadOnlyList<Sweep> sweeps)
    {
        IReadOnlyList<string> names = sweeps[0].Points.Frame.Names;
        return new Request(names.Select((name, axis) => Entry.Option(name, JoinedText(sweeps, axis))));
    }

    /// <summary>
    /// The joined axis as it would be typed. Rising axes give a rising one, in whatever order the folders were named.
    /// Other values keep the order in which they first appear.
    /// </summary>
    private static string JoinedText(IReadOnlyList<Sweep> sweeps, int axis)
    {
        GridAxis AxisOf(Sweep sweep) => ((Grid)sweep.Points).GridAxes[axis];
        IReadOnlyList<double> ValuesOf(Sweep sweep) => AxisOf(sweep).Values;
        bool allRise = sweeps.Select(ValuesOf).All(values => values.SequenceEqual(values.Order()));
        double[] wanted = [.. sweeps.SelectMany(ValuesOf).Distinct()];
        if (allRise)
        {
            Array.Sort(wanted);
        }

        // What was typed does not give the values of a refined sweep, nor of an axis that was left to its default.
        string listed = string.Join(", ", wanted.Select(Axis.Format));
        string? TypedText(Sweep sweep) => sweep.Refinement is null ? sweep.TextOf(AxisOf(sweep).Name) : null;
        IEnumerable<Sweep> ordered = allRise ? sweeps.OrderBy(sweep => ValuesOf(sweep)[0]) : sweeps;
        IEnumerable<string> texts = ordered.Select(sweep => TypedText(sweep) ?? listed);
        string joined = string.Join(", ", texts.Distinct());

        // The axes as they were typed are shorter. They serve if they give the same order, or if the list is too long
        // for a sweep file.
        bool listIsTooLong = listed.Length > SweepFile.MaxLength / 4;
        if (listIsTooLong)
        {
            return joined;
        }

        bool givesSameOrder = AxisOf(sweeps[0]).Axis.Parse(joined).SequenceEqual(wanted);
        return givesSameOrder ? joined : listed;
    }
}
