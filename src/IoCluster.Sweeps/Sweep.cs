using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps;

/// <summary>A request that has been understood and checked: which solver, with which settings, at which points.</summary>
/// <param name="Setup">The solver and its settings.</param>
/// <param name="Points">The points.</param>
/// <param name="Definition">The entries of the request that define it, from which it can be made again.</param>
internal sealed record Sweep(SolverSetup Setup, PointSet Points, Request Definition)
{
    public const string PointsKey = "points";

    /// <summary>If there is one, <see cref="Points"/> is the sorted grid of one of its rounds.</summary>
    public Refinement? Refinement { get; init; }

    /// <summary>For a list of points, a line or two on how its file was understood.</summary>
    public IReadOnlyList<string> WhatWasRead { get; init; } = [];

    /// <summary>The definition as a sweep file.</summary>
    public string FileText => SweepFile.Format(Definition.Entries);

    /// <summary>The keys that say what is computed, as opposed to how or where.</summary>
    public static IReadOnlyList<string> Keys(Catalog catalog) =>
        [Catalog.ModelKey, Catalog.MethodKey, .. catalog.ParameterNames, PointsKey, Refinement.Key, Refinement.MaxPointsKey];

    /// <summary>
    /// Lays options over a sweep file. An axis replaces its other scale, a list replaces a grid, and a grid a list.
    /// </summary>
    public static Request Override(Catalog catalog, Request file, Request options)
    {
        Axis[] axes = [.. catalog.Kinds.SelectMany(kind => kind.Axes)];
        bool toList = options[PointsKey] is not null && file[PointsKey] is null;
        bool IsGiven(Axis axis) => axis.Names.Any(name => options[name] is not null);
        HashSet<string> replaced = [.. axes.Where(IsGiven).SelectMany(axis => axis.Names)];
        if (toList)
        {
            replaced.UnionWith([Refinement.Key, Refinement.MaxPointsKey]);
            file = new Request(file.Entries.Select(entry => entry with { Yields = true }));
        }
        else if (axes.Any(axis => axis is { Default: null, IsOptional: false } && IsGiven(axis)))
        {
            replaced.Add(PointsKey);
        }

        return file.Without(replaced.Contains).OverriddenBy(options);
    }

    /// <summary>
    /// The request that a folder keeps, as it was meant. What it does not name has its value when absent, since it was
    /// written before that parameter existed.
    /// </summary>
    public static Request AsStored(Catalog catalog, Request stored) =>
        SpellOut(catalog.Choose(stored), stored, parameter => parameter.WhenAbsent);

    public static Sweep From(Catalog catalog, Request request)
    {
        SolverKind kind = catalog.Choose(request);
        request = SpellOut(kind, request, parameter => parameter.Default);
        string[] taken = [.. kind.Parameters.Select(parameter => parameter.Name)];
        if (catalog.ParameterNames.Except(taken).Select(key => request[key]).OfType<Entry>().FirstOrDefault() is { } unused)
        {
            IEnumerable<string> users =
                catalog.Kinds.Where(other => other.Parameters.Any(p => p.Name == unused.Key)).Select(o => o.Name);
            throw unused.Refuse(
                $"{kind.Name} does not use it. Leave it out, or choose a solver that does: {string.Join(", ", users)}");
        }

        var setup = new SolverSetup(kind, kind.Settings
            .Where(setting => request[setting.Name] is not null)
            .ToDictionary(setting => setting.Name, setting => request[setting.Name]?.Read(setting.Canonical) ?? ""));
        Solver solver = setup.CreateSolver();
        Refinement? refinement = Refinement.Read(request, solver);
        ListRead? read = request[PointsKey] is { } file
            ? PointsFile.Read(file, request, catalog, setup, solver.Baseline)
            : null;
        PointSet points = read is null
            ? ReadGrid(kind, request, solver.Baseline, refined: refinement is not null)
            : read.Points;
        foreach (double[] point in points.Extremes())
        {
            solver.Check(point);
        }

        Request named = Request.Of((Catalog.ModelKey, kind.Model), (Catalog.MethodKey, kind.Method));
        IEnumerable<Entry?> entries = points is PointList list
            ? [.. Request.Of((PointsKey, list.FileName)).Entries, .. kind.Settings.Select(setting => request[setting.Name])]
            : taken.Concat([Refinement.Key, Refinement.MaxPointsKey]).Select(key => request[key]);
        return new Sweep(setup, points, new Request([.. named.Entries, .. entries.OfType<Entry>()]))
        {
            Refinement = refinement,
            WhatWasRead = read?.Account ?? [],
        };
    }

    /// <summary>The memory that the largest point takes while it runs.</summary>
    public long MostMemoryNeeded() => Setup.CreateSolver().MostMemory(Points.Extremes());

    /// <summary>Adds the parameters whose default is not their value when absent, so that the two are never confused.</summary>
    private static Request SpellOut(SolverKind kind, Request request, Func<Parameter, string?> valueOf)
    {
        IEnumerable<Entry> missing =
            from parameter in kind.Parameters
            where parameter is { WhenAbsent: not null, Default: not null } && parameter.WhenAbsent != parameter.Default
            where request[parameter.Name] is null
            select new Entry(parameter.Name, valueOf(parameter) ?? "", $"--{parameter.Name}") { Yields = true };
        return new Request([.. request.Entries, .. missing]);
    }

    private static Grid ReadGrid(SolverKind kind, Request request, Baseline? baseline, bool refined)
    {
        var axes = new List<GridAxis>();
        foreach (Axis axis in kind.Axes)
        {
            Entry? scaled = axis.Alternative is { } scale ? request[scale.Name] : null;
            if (scaled is not null && request[axis.Name] is { } both)
            {
                throw both.Refuse($"{axis.Name} and {scaled.Key} are the same axis: give only one of them");
            }

            Entry? entry = scaled ?? request[axis.Name];
            if (entry is not null || !axis.IsOptional)
            {
                entry ??= new Entry(axis.Name, axis.Default ?? throw Missing(axis), $"--{axis.Name}");
                AxisScale? typedScale = scaled is null ? null : axis.Alternative;
                axes.Add(entry.Read(text => ReadAxis(axis, text, typedScale, Contexts(kind, typedScale, axes))));
            }
        }

        var grid = new Grid(Frame.Of(kind.Axes, axes.Select(axis => axis.Name)), axes, baseline);
        return refined ? Refinement.FirstRound(grid) : grid;
    }

    /// <summary>A point for each combination of the earlier axes' values on which a scale depends.</summary>
    private static IEnumerable<double[]> Contexts(SolverKind kind, AxisScale? scale, List<GridAxis> earlier)
    {
        IEnumerable<double[]> points = [[]];
        foreach (Axis axis in kind.Axes)
        {
            IEnumerable<double> values = scale?.DependsOn.Contains(axis.Name) == true
                ? earlier.Find(given => given.Axis == axis)?.Values ?? [Numbers.Parse(axis.WhenAbsent ?? "")]
                : [double.NaN];
            points = points.SelectMany(_ => values, (point, value) => (double[])[.. point, value]);
        }

        return points;
    }

    private static GridAxis ReadAxis(Axis axis, string text, AxisScale? scale, IEnumerable<double[]> contexts)
    {
        try
        {
            var values = new GridAxis(axis, AxisText.Parse(text, axis.Bounds.Whole), scale);
            values.Check(contexts);
            return values;
        }
        catch (InputException refusal) when (axis.Alternative is { } other && scale is null
            && other.Origin is { } origin
            && text.Replace("_", "").Contains(origin.Replace("_", ""), StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{refusal.Message}. For the distance from {origin}, give --{other.Name}, as in 1e-3");
        }
        catch (InputException refusal) when (!axis.Bounds.Whole && AxisText.MayHaveDecimalComma(text)
            && !refusal.Message.Contains(AxisText.DecimalCommaHint, StringComparison.Ordinal))
        {
            throw new InputException($"{refusal.Message}. {AxisText.DecimalCommaHint}");
        }
    }

    private static InputException Missing(Axis axis) =>
        new($"--{axis.Name} ({axis.Meaning}) is missing{(axis.Alternative is { } scale ? $": give it, or --{scale.Name}" : "")}");
}
