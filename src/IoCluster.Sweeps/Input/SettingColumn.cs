using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// A column that is named like a setting. A sweep has one value of each setting, so the column may only repeat it.
/// </summary>
internal sealed class SettingColumn(int column, string key, SolverSetup setup)
{
    private string _lastAgreeing = "";

    public int Column => column;

    public static SettingColumn[] Among(IReadOnlyList<string> columns, Catalog catalog, SolverSetup setup)
    {
        string[] choosers = [Catalog.ModelKey, Catalog.MethodKey];
        string[] keys = [.. choosers, .. catalog.Kinds.SelectMany(kind => kind.Settings).Select(one => one.Name)];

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
               select new SettingColumn(column, key, setup),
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
            _ => setup.Values.GetValueOrDefault(key),
        };
        if (value is not null && Means(cell, value, setting))
        {
            _lastAgreeing = cell;
            return null;
        }

        string here = $"the column {key} has {Numbers.Quote(cell)}";
        bool isUnused = value is null && setting is null;
        return isUnused
            ? $"{here} and {setup.Kind.Name} takes no --{key}"
            : $"{here} and --{key} is {value ?? "not given"}";
    }

    private static bool Means(string cell, string value, Setting? setting)
    {
        if (CellNumbers.Glance(value) is { } number)
        {
            return CellNumbers.Glance(cell) == number;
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
