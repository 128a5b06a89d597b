using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// A column that is named like a setting. A sweep has one value of each setting, so the column may only repeat it.
/// The same holds for an optional axis that only another method of the model has, such as the copies.
/// </summary>
/// <param name="column">Its place in the table.</param>
/// <param name="key">The setting or axis that it is named like.</param>
/// <param name="setup">The sweep's solver and settings.</param>
/// <param name="lacking">That axis, if it is one.</param>
internal sealed class SettingColumn(int column, string key, SolverSetup setup, Axis? lacking)
{
    private static readonly string[] SolverKeys = [Catalog.ModelKey, Catalog.MethodKey];

    /// <summary>Most rows repeat the cell above, which then need not be checked again.</summary>
    private string _lastAgreeing = "";

    public int Column => column;

    public static SettingColumn[] Among(IReadOnlyList<string> columns, Catalog catalog, SolverSetup setup)
    {
        Axis[] lacking = AxesOfOtherMethods(catalog, setup.Kind);
        string[] keys = [.. SolverKeys, .. SettingNames(catalog, setup), .. lacking.Select(axis => axis.Name)];

        // In one of the tool's tables, a column such as "samples" tells what an earlier sweep did, and asks nothing.
        bool isToolsTable = columns.Contains("status", StringComparer.OrdinalIgnoreCase);
        List<SettingColumn> found = [];
        foreach ((int column, string name) in columns.Index())
        {
            string? key = Array.Find(keys, key => Letters(key) == Letters(name));
            if (key is null || (isToolsTable && IsWrittenByTool(key, catalog)))
            {
                continue;
            }

            found.Add(new SettingColumn(column, key, setup, Array.Find(lacking, axis => axis.Name == key)));
        }

        return [.. found];
    }

    /// <summary>How a cell contradicts the sweep, or null if it does not.</summary>
    public string? Conflict(string cell)
    {
        if (cell.Length == 0 || cell == _lastAgreeing)
        {
            return null;
        }

        Setting? setting = setup.Kind.Settings.FirstOrDefault(one => one.Name == key);
        string? value = key switch
        {
            Catalog.ModelKey => setup.Kind.Model,
            Catalog.MethodKey => setup.Kind.Method,
            _ => lacking?.WhenAbsent ?? setup.Values.GetValueOrDefault(key),
        };
        if (value is not null && Means(cell, value, setting))
        {
            _lastAgreeing = cell;
            return null;
        }

        string here = $"the column {key} has {Numbers.Quote(cell)}";
        bool isUnused = lacking is not null || (value is null && setting is null);
        return isUnused
            ? $"{here} and {setup.Kind.Name} takes no --{key}"
            : $"{here} and --{key} is {Setting.Brief(value ?? "not given")}";
    }

    /// <summary>The optional axes that other methods of the sweep's model have, and its own method lacks.</summary>
    private static Axis[] AxesOfOtherMethods(Catalog catalog, SolverKind own)
    {
        IEnumerable<Axis> ofModel = catalog.Kinds.Where(kind => kind.Model == own.Model).SelectMany(kind => kind.Axes);
        bool IsOwn(Axis axis) => own.Axes.Any(ownAxis => ownAxis.Name == axis.Name);
        return [.. ofModel.Where(axis => axis.IsOptional && axis.Needs is null && !IsOwn(axis))];
    }

    /// <summary>The settings, of any solver, that a column of the same name is taken for.</summary>
    private static IEnumerable<string> SettingNames(Catalog catalog, SolverSetup setup)
    {
        bool MayMeanSomethingElse(Setting setting) => setting.HasEverydayName && !setup.Kind.Settings.Contains(setting);
        bool IsOff(Setting setting) => setting.CanBeOff && !setup.Has(setting);
        return catalog.Kinds.SelectMany(kind => kind.Settings)
            .Where(setting => !MayMeanSomethingElse(setting) && !IsOff(setting))
            .Select(setting => setting.Name);
    }

    /// <summary>Whether the tool's own tables can have a column of this name.</summary>
    private static bool IsWrittenByTool(string key, Catalog catalog)
    {
        IEnumerable<Column> columns = catalog.Kinds.SelectMany(kind => new SolverSetup(kind).CreateSolver().Columns);
        return SolverKeys.Contains(key) || columns.Any(column => column.Name == key);
    }

    private static bool Means(string cell, string value, Setting? setting)
    {
        if (CellNumbers.Glance(value) is { } number && CellNumbers.Glance(cell) is { } typed)
        {
            return typed == number;
        }

        try
        {
            return value.Equals(setting?.Canonical(cell) ?? cell, StringComparison.OrdinalIgnoreCase);
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Programs spell t-max as t_max, t.max or tMax.</summary>
    private static string Letters(string name) =>
        string.Concat(name.Where(c => !"-_. ".Contains(c))).ToUpperInvariant();
}
