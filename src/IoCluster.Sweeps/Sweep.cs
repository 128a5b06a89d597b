using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps;

/// <summary>A request that has been understood and checked: a solver, its settings, and the points.</summary>
/// <param name="Setup">The solver and its settings.</param>
/// <param name="Points">The points.</param>
/// <param name="Definition">The entries of the request that define it, from which it can be made again.</param>
internal sealed record Sweep(SolverSetup Setup, PointSet Points, Request Definition)
{
    public const string PointsKey = "points";

    /// <summary>If there is one, <see cref="Points"/> is the sorted grid of one of its rounds.</summary>
    public Refinement? Refinement { get; init; }

    /// <summary>For a list of points or a protocol, a line or two on how its file was understood.</summary>
    public IReadOnlyList<string> WhatWasRead { get; init; } = [];

    /// <summary>The definition as a sweep file.</summary>
    public string FileText => SweepFile.Format(Definition.Entries);

    /// <summary>The keys that say what is computed, as opposed to how or where.</summary>
    public static IReadOnlyList<string> Keys(Catalog catalog) =>
    [
        Catalog.ModelKey, Catalog.MethodKey, .. catalog.ParameterNames,
        PointsKey, Refinement.Key, Refinement.MaxPointsKey,
    ];

    /// <summary>
    /// Lays options over a sweep file. An axis replaces its other scale, a list replaces a grid, and a grid a list.
    /// </summary>
    public static Request Override(Catalog catalog, Request file, Request options)
    {
        Axis[] axes = [.. catalog.Kinds.SelectMany(kind => kind.Axes)];
        file = Sums.MakeRoom(axes, file, options);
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
        request = SpellOut(kind, WithoutThoseOff(catalog, request), parameter => parameter.Default);
        RefuseUnused(catalog, kind, request);

        List<string> accounts = [];
        request = WithTablesRead(kind, request, accounts);
        var setup = new SolverSetup(kind, kind.Settings
            .Where(setting => request[setting.Name] is not null)
            .ToDictionary(setting => setting.Name, setting => request[setting.Name]?.Read(setting.Canonical) ?? ""));
        Solver solver = setup.CreateSolver();
        Refinement? refinement = Refinement.Read(request, solver);
        Request expanded = Sums.Expand(kind.Axes, request);
        ListRead? read = request[PointsKey] is { } file ? PointsFile.Read(file, expanded, catalog, setup) : null;
        PointSet points = read is null
            ? GridReader.Read(setup, expanded, solver.Baseline, refined: refinement is not null)
            : read.Points;

        // The rows of a list were checked as they were read, where each has its line.
        foreach (double[] point in read is null ? points.Extremes() : [])
        {
            solver.Check(point);
        }

        return new Sweep(setup, points, DefinitionOf(kind, request, points))
        {
            Refinement = refinement,
            WhatWasRead = [.. accounts, .. read?.Account ?? []],
        };
    }

    /// <summary>An axis of a grid as it would be typed on its own, or null if it was not given.</summary>
    public string? TextOf(string axis) =>
        Sums.Expand(Setup.Kind.Axes, Definition)[axis] is { } entry ? AxisText.WithoutBrackets(entry.Text) : null;

    /// <summary>The memory that the largest point takes while it runs.</summary>
    public long MostMemoryNeeded() => Setup.CreateSolver().MostMemory(Points.Extremes());

    /// <summary>Refuses an axis or a setting that only other solvers take, since it would be ignored.</summary>
    private static void RefuseUnused(Catalog catalog, SolverKind kind, Request request)
    {
        IEnumerable<string> ofOthers = catalog.ParameterNames.Except(NamesOf(kind));
        if (ofOthers.Select(key => request[key]).OfType<Entry>().FirstOrDefault() is not { } unused)
        {
            return;
        }

        IEnumerable<SolverKind> users = catalog.Kinds.Where(other => NamesOf(other).Contains(unused.Key));
        string names = string.Join(", ", users.Select(user => user.Name));
        throw unused.Refuse($"{kind.Name} does not use it. Leave it out, or choose a solver that does: {names}");
    }

    /// <summary>The entries that a folder keeps. A list is named by the copy that the folder has of it.</summary>
    private static Request DefinitionOf(SolverKind kind, Request request, PointSet points)
    {
        IEnumerable<Entry> Given(IEnumerable<string> keys) => keys.Select(key => request[key]).OfType<Entry>();
        Request solver = Request.Of((Catalog.ModelKey, kind.Model), (Catalog.MethodKey, kind.Method));
        if (points is PointList list)
        {
            Request file = Request.Of((PointsKey, list.FileName));
            IEnumerable<Entry> settings = Given(kind.Settings.Select(setting => setting.Name));
            return new Request([.. solver.Entries, .. file.Entries, .. settings]);
        }

        IEnumerable<Entry> grid = Given([.. NamesOf(kind), Refinement.Key, Refinement.MaxPointsKey]);
        return new Request([.. solver.Entries, .. grid]);
    }

    private static IEnumerable<string> NamesOf(SolverKind kind) => kind.Parameters.Select(parameter => parameter.Name);

    private static Request WithoutThoseOff(Catalog catalog, Request request) => request.Without(key =>
        Setting.Off.Equals(request[key]?.Text.Trim(), StringComparison.OrdinalIgnoreCase)
        && catalog.Kinds.SelectMany(kind => kind.Settings).Any(setting => setting.Name == key && setting.CanBeOff));

    /// <summary>Puts the values of each setting that is a table in the place of its file's name.</summary>
    private static Request WithTablesRead(SolverKind kind, Request request, List<string> accounts)
    {
        foreach (Setting setting in kind.Settings)
        {
            if (setting.Table is { } table && request[setting.Name] is { } entry)
            {
                (Entry loaded, string? account) = table.Load(entry);
                request = request.OverriddenBy(new Request([loaded]));
                if (account is not null)
                {
                    accounts.Add(account);
                }
            }
        }

        return request;
    }

    /// <summary>
    /// Adds the parameters whose default is not their value when absent, so that the two are never confused.
    /// </summary>
    private static Request SpellOut(SolverKind kind, Request request, Func<Parameter, string?> valueOf)
    {
        IEnumerable<Entry> missing =
            from parameter in kind.Parameters
            where parameter is { WhenAbsent: not null, Default: not null } && parameter.WhenAbsent != parameter.Default
            where request[parameter.Name] is null
            select new Entry(parameter.Name, valueOf(parameter) ?? "", $"--{parameter.Name}") { Yields = true };
        return new Request([.. request.Entries, .. missing]);
    }
}
