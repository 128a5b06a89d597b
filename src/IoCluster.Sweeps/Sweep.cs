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
    /// <summary>The keys that say what is computed, as opposed to how or where.</summary>
    public static IReadOnlyList<string> Keys(Catalog catalog) => [Catalog.ModelKey, Catalog.MethodKey, .. catalog.ParameterNames];

    /// <summary>Lays options over a sweep file. Giving an axis on one scale also replaces the file's other scale.</summary>
    public static Request Override(Catalog catalog, Request file, Request options)
    {
        HashSet<string> replaced =
        [
            .. catalog.Kinds.SelectMany(kind => kind.Axes)
                .Select(axis => new[] { axis.Name, axis.Alternative?.Name ?? axis.Name })
                .Where(names => names.Any(name => options[name] is not null)).SelectMany(names => names),
        ];
        return file.Without(replaced.Contains).OverriddenBy(options);
    }

    public static Sweep From(Catalog catalog, Request request)
    {
        SolverKind kind = catalog.Choose(request);
        string[] taken = [.. kind.Parameters.Select(parameter => parameter.Name)];
        if (request.Entries.FirstOrDefault(entry => catalog.ParameterNames.Contains(entry.Key) && !taken.Contains(entry.Key)) is { } unused)
        {
            IEnumerable<string> users = catalog.Kinds.Where(other => other.Parameters.Any(p => p.Name == unused.Key)).Select(o => o.Name);
            throw unused.Refuse($"{kind.Name} does not use it. Leave it out, or choose a solver that does: {string.Join(", ", users)}");
        }

        var setup = new SolverSetup(kind, kind.Settings
            .Where(setting => request[setting.Name] is not null)
            .ToDictionary(setting => setting.Name, setting => request[setting.Name]?.Read(setting.Canonical) ?? ""));
        Solver solver = setup.CreateSolver();
        PointSet points = ReadGrid(kind, request, solver.HasSpeedup);
        foreach (double[] point in points.Extremes())
        {
            solver.Check(point);
        }

        Request named = Request.Of((Catalog.ModelKey, kind.Model), (Catalog.MethodKey, kind.Method));
        return new Sweep(setup, points, new Request([.. named.Entries, .. taken.Select(key => request[key]).OfType<Entry>()]));
    }

    /// <summary>The memory that the largest part takes while it runs.</summary>
    public long MostMemoryNeeded() => Points.Extremes().Max(Setup.CreateSolver().MemoryNeeded);

    private static Grid ReadGrid(SolverKind kind, Request request, bool needsBaselines)
    {
        var axes = new List<GridAxis>();
        foreach (Axis axis in kind.Axes)
        {
            Entry? scaled = axis.Alternative is { } scale ? request[scale.Name] : null;
            if (scaled is not null && request[axis.Name] is { } both)
            {
                throw both.Refuse($"{axis.Name} and {scaled.Key} are the same axis: give only one of them");
            }

            Entry entry = scaled ?? request[axis.Name] ?? new Entry(axis.Name, axis.Default ?? throw Missing(axis), $"--{axis.Name}");
            axes.Add(entry.Read(text => ReadAxis(axis, text, scaled is null ? null : axis.Alternative, axes.FirstOrDefault())));
        }

        return new Grid(axes, needsBaselines);
    }

    private static GridAxis ReadAxis(Axis axis, string text, AxisScale? scale, GridAxis? first)
    {
        try
        {
            var values = new GridAxis(axis, AxisText.Parse(text, axis.Bounds.Whole), scale);
            values.Check(first?.Values ?? []);
            return values;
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
