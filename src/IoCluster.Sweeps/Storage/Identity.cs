using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>What made a result, by value. With its coordinates this is all that a result is known by.</summary>
/// <param name="Model">The solver's model.</param>
/// <param name="Method">Its method.</param>
/// <param name="Revision">Its revision.</param>
/// <param name="Settings">Its settings, in their canonical spelling.</param>
/// <param name="Axes">The names of a point's coordinates.</param>
/// <param name="Columns">The names of a part's values, where they have any.</param>
internal sealed record Identity(
    string Model,
    string Method,
    int Revision,
    IReadOnlyDictionary<string, string> Settings,
    IReadOnlyList<string> Axes,
    IReadOnlyList<string> Columns)
{
    public string SettingsText => string.Join(' ', Settings.Select(setting => $"{setting.Key}={setting.Value}"));

    /// <summary>The same text for equal identities.</summary>
    public string Key => $"{Model}/{Method} revision {Revision} {SettingsText}";

    public static Identity Of(SolverSetup setup) => new(
        setup.Kind.Model,
        setup.Kind.Method,
        setup.Kind.Revision,
        setup.Values,
        [.. setup.Kind.Axes.Select(axis => axis.Name)],
        setup.CreateSolver().StoredColumns);

    /// <summary>The solver that makes these results, if this program has it in the same revision.</summary>
    public SolverSetup? SetupIn(Catalog catalog) =>
        catalog.Find(Model, Method) is { } kind && kind.Revision == Revision ? new SolverSetup(kind, Settings) : null;

    /// <summary>Why results with this identity are of no use under <paramref name="setup"/>, or null if they are.</summary>
    public string? DifferenceFrom(SolverSetup setup)
    {
        SolverKind kind = setup.Kind;
        if (Model != kind.Model || Method != kind.Method)
        {
            return $"from {Model}/{Method}, not {kind.Name}";
        }

        if (Revision != kind.Revision || !Axes.SequenceEqual(kind.Axes.Select(axis => axis.Name)))
        {
            return Revision < kind.Revision
                ? $"from revision {Revision} of {kind.Name}, which revision {kind.Revision} corrects"
                : $"from revision {Revision} of {kind.Name}, and this program has revision {kind.Revision}";
        }

        // A setting that a later release adds has its default in the results of earlier ones.
        string[] differences =
        [
            .. from name in setup.Values.Keys.Union(Settings.Keys)
               let setting = kind.Settings.FirstOrDefault(setting => setting.Name == name)
               let stored = Settings.GetValueOrDefault(name) ?? (setting?.Default is { } text ? setting.Canonical(text) : "none")
               let wanted = setup.Values.GetValueOrDefault(name) ?? "none"
               where setting?.OnlyExtends != true && stored != wanted
               select $"{name} {stored}, not {wanted}",
        ];
        return differences.Length == 0 ? null : $"made with {string.Join(" and ", differences)}";
    }
}
