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
        bool IsAmongOptions(Axis axis) => axis.Names.Any(name => options[name] is not null);
        Axis[] givenAxes = [.. axes.Where(IsAmongOptions)];
        HashSet<string> replaced = [.. givenAxes.SelectMany(axis => axis.Names)];

        // An axis that every grid must have, such as T, asks for a grid. Any other may be one value for a list's rows.
        bool optionsMakeGrid = givenAxes.Any(axis => axis.Default is null && !axis.IsOptional);
        bool listReplacesGrid = options[PointsKey] is not null && file[PointsKey] is null;
        if (listReplacesGrid)
        {
            replaced.UnionWith([Refinement.Key, Refinement.MaxPointsKey]);
            file = new Request(file.Entries.Select(entry => entry with { Yields = true }));
        }
        else if (optionsMakeGrid)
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

    /// <summary>Understands and checks a request. It throws an InputException for one that is refused.</summary>
    public static Sweep From(Catalog catalog, Request request)
    {
        SolverKind kind = catalog.Choose(request);
        request = WithoutSettingsTurnedOff(catalog, request);
        request = SpellOut(kind, request, parameter => parameter.Default);
        RefuseUnused(catalog, kind, request);

        List<string> accounts = [];
        request = WithTablesRead(kind, request, accounts);
        SolverSetup setup = SetupOf(kind, request);
        Solver solver = setup.CreateSolver();
        Refinement? refinement = Refinement.Read(request, solver);
        Request expanded = Sums.Expand(kind.Axes, request);
        PointSet points;
        if (request[PointsKey] is { } file)
        {
            // The solver checks each row as it is read, so that a refusal can name the line.
            ListRead list = PointsFile.Read(file, expanded, catalog, setup);
            points = list.Points;
            accounts.AddRange(list.Account);
        }
        else
        {
            points = GridReader.Read(setup, expanded, solver.Baseline, refined: refinement is not null);
            foreach (double[] corner in points.Extremes())
            {
                solver.Check(corner);
            }
        }

        Request definition = DefinitionOf(kind, request, points);
        return new Sweep(setup, points, definition) { Refinement = refinement, WhatWasRead = accounts };
    }

    /// <summary>An axis of a grid as it would be typed on its own, or null if it was not given.</summary>
    public string? TextOf(string axis)
    {
        Entry? entry = Sums.Expand(Setup.Kind.Axes, Definition)[axis];
        return entry is null ? null : AxisText.WithoutBrackets(entry.Text);
    }

    /// <summary>The memory that the largest point takes while it runs.</summary>
    public long MostMemoryNeeded() => Setup.CreateSolver().MostMemory(Points.Extremes());

    private static SolverSetup SetupOf(SolverKind kind, Request request)
    {
        // Each value is checked here, where a refusal can say where it was typed.
        Dictionary<string, string> given = [];
        foreach (Setting setting in kind.Settings)
        {
            if (request[setting.Name] is { } entry)
            {
                given[setting.Name] = entry.Read(setting.Canonical);
            }
        }

        return new SolverSetup(kind, given);
    }

    /// <summary>Refuses an axis or a setting that only other solvers take, since it would be ignored.</summary>
    private static void RefuseUnused(Catalog catalog, SolverKind kind, Request request)
    {
        IEnumerable<string> ofOthers = catalog.ParameterNames.Except(NamesOf(kind));
        Entry? unused = request.EntriesOf(ofOthers).FirstOrDefault();
        if (unused is null)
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
        Request solver = Request.Of((Catalog.ModelKey, kind.Model), (Catalog.MethodKey, kind.Method));
        if (points is PointList list)
        {
            Request file = Request.Of((PointsKey, list.FileName));
            IEnumerable<Entry> settings = request.EntriesOf(kind.Settings.Select(setting => setting.Name));
            return new Request([.. solver.Entries, .. file.Entries, .. settings]);
        }

        IEnumerable<Entry> grid = request.EntriesOf([.. NamesOf(kind), Refinement.Key, Refinement.MaxPointsKey]);
        return new Request([.. solver.Entries, .. grid]);
    }

    private static IEnumerable<string> NamesOf(SolverKind kind) => kind.Parameters.Select(parameter => parameter.Name);

    private static Request WithoutSettingsTurnedOff(Catalog catalog, Request request)
    {
        IEnumerable<Setting> settings = catalog.Kinds.SelectMany(kind => kind.Settings);
        bool CanBeOff(string key) => settings.Any(setting => setting.Name == key && setting.CanBeOff);
        bool SaysOff(string key) => Setting.Off.Equals(request[key]?.Text.Trim(), StringComparison.OrdinalIgnoreCase);
        return request.Without(key => SaysOff(key) && CanBeOff(key));
    }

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
    /// Writes out each parameter that the request lacks and whose default is not its value when absent. Were it left
    /// out, a new request would mean the one value and a stored request the other.
    /// </summary>
    private static Request SpellOut(SolverKind kind, Request request, Func<Parameter, string?> valueOf)
    {
        List<Entry> entries = [.. request.Entries];
        foreach (Parameter parameter in kind.Parameters)
        {
            bool hasBoth = parameter.WhenAbsent is not null && parameter.Default is not null;
            if (hasBoth && parameter.WhenAbsent != parameter.Default && request[parameter.Name] is null)
            {
                entries.Add(Entry.Option(parameter.Name, valueOf(parameter) ?? "") with { Yields = true });
            }
        }

        return new Request(entries);
    }
}
