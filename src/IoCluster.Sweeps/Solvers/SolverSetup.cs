using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>A kind of solver with a checked value for each of its settings.</summary>
internal sealed class SolverSetup
{
    /// <summary>Each correction with its test under these settings. Only old results need them.</summary>
    private readonly Lazy<(Correction Correction, Predicate<double[]> Affects)[]> _corrections;

    /// <param name="kind">The solver.</param>
    /// <param name="given">Values as typed, by name. The defaults fill in the rest.</param>
    public SolverSetup(SolverKind kind, IReadOnlyDictionary<string, string>? given = null)
    {
        Kind = kind;
        _corrections = new(() => [.. kind.Corrections.Select(correction => (correction, correction.Affects(this)))]);
        given ??= new Dictionary<string, string>();
        var values = new OrderedDictionary<string, string>();
        foreach (Setting setting in kind.Settings)
        {
            string? text = given.GetValueOrDefault(setting.Name) ?? setting.DefaultBeside(given);
            if (text is not null)
            {
                values[setting.Name] = setting.Canonical(text);
            }
        }

        Values = values;
    }

    public SolverKind Kind { get; }

    /// <summary>The settings that have a value, in the order of their declaration and in their one spelling.</summary>
    public IReadOnlyDictionary<string, string> Values { get; }

    /// <summary>Whether a setting has a value, given or by default.</summary>
    public bool Has(Setting setting) => Values.ContainsKey(setting.Name);

    public string Text(Setting setting) => Values[setting.Name];

    /// <summary>The value of a numeric setting, or infinity for a limit that has none.</summary>
    public double Number(Setting setting) =>
        Values.TryGetValue(setting.Name, out string? text) ? Numbers.Parse(text) : double.PositiveInfinity;

    /// <summary>Whether results that were stored under another value of this setting are of no use here.</summary>
    public bool DependsOn(Setting setting) => !setting.OnlyExtends || setting.ChangesRunsWhen?.Invoke(this) == true;

    public Solver CreateSolver() => Kind.Create(this);

    /// <summary>
    /// The correction that makes a point's result of an earlier revision wrong, or null if it stands.
    /// </summary>
    public Correction? CorrectionOf(int revision, double[] point)
    {
        foreach ((Correction correction, Predicate<double[]> affects) in _corrections.Value)
        {
            if (correction.Revision > revision && affects(point))
            {
                return correction;
            }
        }

        return null;
    }
}
