using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// A column that is named like a setting. A sweep has one value of each setting, so the column may only repeat it.
/// The same holds for an optional axis that only another method of the model has, such as the copies.
/// </summary>
internal sealed class SettingColumn(int column, string key, SolverSetup setup, Axis? lacking)
{
    private string _lastAgreeing = "";

    public int Column => column;

    public static SettingColumn[] Among(IReadOnlyList<string> columns, Catalog catalog, SolverSetup setup)
    {
        string[] choosers = [Catalog.ModelKey, Catalog.MethodKey];
        Axis[] lacking =
        [
            .. from kind in catalog.Kinds
               from axis in kind.Axes
               where kind.Model == setup.Kind.Model && axis is { IsOptional: true, Needs: null }
               where setup.Kind.Axes.All(own => own.Name != axis.Name)
               select axis,
        ];
        string[] keys =
        [
            .. choosers,
            .. catalog.Kinds.SelectMany(kind => kind.Settings)
                .Where(setting => !setting.HasEverydayName || setup.Kind.Settings.Contains(setting))
                .Where(setting => !setting.CanBeOff || setup.Values.ContainsKey(setting.Name))
                .Select(setting => setting.Name),
            .. lacking.Select(axis => axis.Name),
        ];

        // In a table of ours, a column such as "samples" tells what an earlier sweep did, and asks for nothing.
        IEnumerable<string> results = catalog.Kinds
            .SelectMany(kind => new SolverSetup(kind).CreateSolver().Columns, (_, result) => result.Name)
            .Concat(choosers);
        bool isOurs = columns.Contains("status", StringComparer.OrdinalIgnoreCase);
        return
        [
            .. from column in Enumerable.Range(0, columns.Count)
               let key = Array.Find(keys, key => Letters(key) == Letters(columns[column]))
               where key is not null && !(isOurs && results.Contains(key))
               select new SettingColumn(column, key, setup, Array.Find(lacking, axis => axis.Name == key)),
        ];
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
