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

    /// <summary>The point in the one spelling that stands for all that it has.</summary>
    public double[] Plainest(double[] point) =>
        Axes.SelectMany(axis => axis.Spellings?.Invoke(point) ?? []).FirstOrDefault(point);

    /// <summary>Whether a row describes a planted system, whatever its status. Pictures mark such rows.</summary>
    public bool IsPlanted(Row row) => PlantedNote is { } note && row.Message.Contains(note, StringComparison.Ordinal);

    /// <summary>Whether results of this revision can still be read, although some may have been corrected.</summary>
    public bool Reads(int revision) =>
        revision <= Revision && Enumerable.Range(revision + 1, Revision - revision).All(SaysWhatItCorrects);

    private static Parameter[] WithItsScale(Axis axis) => axis.Alternative is { } scale ? [axis, scale] : [axis];

    private bool SaysWhatItCorrects(int revision) => Corrections.Any(correction => correction.Revision == revision);
}

/// <summary>A mend that makes only some stored results wrong.</summary>
/// <param name="Revision">The revision that brought it.</param>
/// <param name="Why">What was wrong, for the line that says why points are computed again.</param>
/// <param name="Affects">For a sweep's settings, the test of whether a point's earlier result may be wrong.</param>
internal sealed record Correction(int Revision, string Why, Func<SolverSetup, Predicate<double[]>> Affects)
{
    /// <summary>
    /// For a mend that changes no number: today's status and message from the stored ones. Tables then show the stored
    /// row under those until it is computed again. A point gets the first correction that affects it, so list this one
    /// last.
    /// </summary>
    public Func<Status, string, (Status Status, string Message)>? Relabel { get; init; }

    /// <summary>Why results of an earlier revision are not used. It follows the words "stored results".</summary>
    public string Reason(SolverKind kind, int earlier) =>
        $"from revision {earlier} of {kind.Name}, which revision {Revision} corrects ({Why})";
}

/// <summary>A law to compare a column with, when that column is drawn against this axis.</summary>
internal sealed record Guide(string Label, string Axis, string Column, Func<double, double> At)
{
    /// <summary>The one value of another axis at which the law is meant, if a sweep gives that axis.</summary>
    public (string Axis, double Value)? OnlyAt { get; init; }
}

/// <summary>
/// A point whose row or first run takes a fraction of a second. A joining worker and the coordinator
/// both compute it, and each value must agree within <c>Tolerance · (1 + |value|)</c>.
/// </summary>
internal sealed record Probe(double[] Point, double Tolerance)
{
    /// <summary>The settings that differ from the defaults.</summary>
    public IReadOnlyDictionary<string, string>? Settings { get; init; }

    /// <summary>What is compared of the values, where unlike processors need not agree on all of them.</summary>
    public Func<double[], double[]> Digest { get; init; } = values => values;
}
