using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>The solver and settings that made a row or run. It is known by these and its coordinates alone.</summary>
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
            string? value = Settings.GetValueOrDefault(setting.Name) ?? setting.WhenAbsent;
            if (value is not null)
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
        var settings = new OrderedDictionary<string, string>(Settings);
        foreach (Setting setting in catalog.Find(Model, Method)?.Settings ?? [])
        {
            if (setting.WhenAbsent is not null)
            {
                settings.TryAdd(setting.Name, setting.CanonicalWhenAbsent ?? "");
            }
        }

        return this with { Settings = settings };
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

        IEnumerable<string> names = setup.Values.Keys.Union(Settings.Keys);
        string[] differences = [.. names.Select(name => DifferenceIn(name, setup)).OfType<string>()];
        return differences.Length == 0 ? null : $"made with {string.Join(" and ", differences)}";
    }

    /// <summary>How one setting differs from a setup's, or null if it does not, or changes no number.</summary>
    private string? DifferenceIn(string name, SolverSetup setup)
    {
        // A setting that this program does not know may change any number.
        Setting? setting = setup.Kind.Settings.FirstOrDefault(known => known.Name == name);
        if (setting is not null && !setup.DependsOn(setting))
        {
            return null;
        }

        string stored = Settings.GetValueOrDefault(name) ?? setting?.CanonicalWhenAbsent ?? None;
        string wanted = setup.Values.GetValueOrDefault(name) ?? None;
        return stored == wanted ? null : $"{name} {Setting.Brief(stored)}, not {Setting.Brief(wanted)}";
    }
}
