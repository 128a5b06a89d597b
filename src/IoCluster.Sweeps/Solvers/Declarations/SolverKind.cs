namespace IoCluster.Sweeps.Solvers;

/// <summary>What a solver declares about itself before it has any settings.</summary>
/// <param name="Model">The value of <c>--model</c>.</param>
/// <param name="Method">The value of <c>--method</c>.</param>
/// <param name="Revision">Rises only when earlier results were wrong: see <see cref="Corrections"/>.</param>
/// <param name="Axes">The coordinates of a point, the slowest first.</param>
/// <param name="Settings">Everything else that it takes.</param>
/// <param name="Create">Makes a solver for one thread. It throws an InputException for settings that clash.</param>
/// <param name="Probe">The point that a joining worker must get right.</param>
internal sealed record SolverKind(
    string Model,
    string Method,
    int Revision,
    IReadOnlyList<Axis> Axes,
    IReadOnlyList<Setting> Settings,
    Func<SolverSetup, Solver> Create,
    Probe Probe)
{
    public string Name => $"{Model}/{Method}";

    /// <summary>Which points each revision corrects. One that is not listed here corrects them all.</summary>
    public IReadOnlyList<Correction> Corrections { get; init; } = [];

    /// <summary>Curves that a picture shows beside the results.</summary>
    public IReadOnlyList<Guide> Guides { get; init; } = [];

    /// <summary>What the message says of each row of a planted system, if the solver has such rows.</summary>
    public string? PlantedNote { get; init; }

    /// <summary>The axes, each followed by its other scale, and the settings.</summary>
    public IEnumerable<Parameter> Parameters => Axes.SelectMany(WithItsScale).Concat(Settings);

    /// <summary>The plainest of a point's <see cref="Axis.Spellings"/>, which stands for them all.</summary>
    public double[] Plainest(double[] point) =>
        Axes.SelectMany(axis => axis.Spellings?.Invoke(point) ?? []).FirstOrDefault(point);

    /// <summary>Whether a row describes a planted system, whatever its status. Pictures mark such rows.</summary>
    public bool IsPlanted(Row row) => PlantedNote is { } note && row.Message.Contains(note, StringComparison.Ordinal);

    /// <summary>Whether results of this revision can still be read, although some may have been corrected.</summary>
    public bool Reads(int revision)
    {
        if (revision > Revision)
        {
            return false;
        }

        IEnumerable<int> laterRevisions = Enumerable.Range(revision + 1, Revision - revision);
        return laterRevisions.All(SaysWhatItCorrects);
    }

    private static Parameter[] WithItsScale(Axis axis) => axis.Alternative is { } scale ? [axis, scale] : [axis];

    private bool SaysWhatItCorrects(int revision) => Corrections.Any(correction => correction.Revision == revision);
}
