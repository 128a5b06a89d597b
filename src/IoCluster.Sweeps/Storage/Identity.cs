using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>What made a result, by value. With its coordinates this is all that a result is known by.</summary>
/// <param name="Model">The solver's model.</param>
/// <param name="Method">Its method.</param>
/// <param name="Revision">Its revision.</param>
/// <param name="Settings">Its settings, in their canonical spelling.</param>
/// <param name="Columns">The names of a row's stored values. Runs have none.</param>
internal sealed record Identity(
    string Model,
    string Method,
    int Revision,
    IReadOnlyDictionary<string, string> Settings,
    IReadOnlyList<string> Columns)
{
    private const string None = "none";

    public string SettingsText => string.Join(' ', Settings.Select(pair => $"{pair.Key}={Setting.Brief(pair.Value)}"));

    /// <summary>The same text for equal identities.</summary>
    public string Key => $"{Model}/{Method} revision {Revision} {SettingsText}";

    public static Identity Of(SolverSetup setup) =>
        new(setup.Kind.Model, setup.Kind.Method, setup.Kind.Revision, setup.Values, setup.CreateSolver().StoredColumns);

    /// <summary>The solver that reads these results, if this program has one.</summary>
    public SolverSetup? SetupIn(Catalog catalog)
    {
        if (catalog.Find(Model, Method) is not { } kind || !kind.Reads(Revision))
        {
            return null;
        }

        Dictionary<string, string> values = [];
        foreach (Setting setting in kind.Settings)
        {
            if ((Settings.GetValueOrDefault(setting.Name) ?? setting.WhenAbsent) is { } value)
            {
                values[setting.Name] = value;
            }
        }

        return new SolverSetup(kind, values);
    }

    /// <summary>
    /// This identity with the settings that were added after its results were made, each at its value when absent.
    /// </summary>
    public Identity SpelledOut(Catalog catalog)
    {
        IEnumerable<KeyValuePair<string, string>> added =
            from setting in catalog.Find(Model, Method)?.Settings ?? []
            where !Settings.ContainsKey(setting.Name) && setting.WhenAbsent is not null
            select KeyValuePair.Create(setting.Name, setting.CanonicalWhenAbsent ?? "");
        return this with { Settings = new OrderedDictionary<string, string>(Settings.Concat(added)) };
    }

    /// <summary>Why results with this identity are of no use under a setup, or null if they are.</summary>
    public string? DifferenceFrom(SolverSetup setup)
    {
        SolverKind kind = setup.Kind;
        if (Model != kind.Model || Method != kind.Method)
        {
            return $"from {Model}/{Method}, not {kind.Name}";
        }

        if (!kind.Reads(Revision))
        {
            return Revision < kind.Revision
                ? $"from revision {Revision} of {kind.Name}, which revision {kind.Revision} corrects"
                : $"from revision {Revision} of {kind.Name}, and this program has revision {kind.Revision}";
        }

        string[] differences =
        [
            .. from name in setup.Values.Keys.Union(Settings.Keys)
               let setting = kind.Settings.FirstOrDefault(setting => setting.Name == name)
               let stored = Settings.GetValueOrDefault(name) ?? setting?.CanonicalWhenAbsent ?? None
               let wanted = setup.Values.GetValueOrDefault(name) ?? None
               where (setting is null || setup.DependsOn(setting)) && stored != wanted
               select $"{name} {Setting.Brief(stored)}, not {Setting.Brief(wanted)}",
        ];
        return differences.Length == 0 ? null : $"made with {string.Join(" and ", differences)}";
    }
}
