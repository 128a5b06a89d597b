using IoCluster.Physics.Simulation;
using IoCluster.Physics.Simulation.Quenches;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Lays out what the samples of a quench say: as a row, as curves, and as a line for each sample.</summary>
internal static class SimulatedQuenchTables
{
    private static readonly (string Name, Observable Observable)[] AtEnd =
    [
        ("energy", Observable.Energy), ("energy1", Observable.Energy1), ("energy2", Observable.Energy2),
        ("overlap", Observable.Overlap), ("c11", Observable.C11), ("c12", Observable.C12),
    ];

    private static readonly (string Name, Observable Observable)[] InCurves =
    [
        ("E1", Observable.Energy1), ("E2", Observable.Energy2), ("mu1", Observable.Mu1), ("mu2", Observable.Mu2),
        ("overlap", Observable.Overlap), ("C11", Observable.C11), ("C12", Observable.C12), ("C21", Observable.C21),
        ("C22", Observable.C22), ("chi11", Observable.Chi11),
    ];

    public static Column[] Columns { get; } =
    [
        new("samples", Whole: true),
        .. AtEnd.SelectMany(column => WithError(column.Name)),
        .. WithError(QuenchOptions.TargetTime),
        .. WithError(Baseline.Speedup),
        new("energy_drift"),
    ];

    public static string[] CurveColumns { get; } =
        ["t", .. InCurves.Select(column => column.Name), .. InCurves.Select(column => $"{column.Name}_error")];

    public static string[] SampleColumns { get; } = ["sample", .. AtEnd.Select(column => column.Name)];

    public static double[] Row(QuenchOutcome outcome, Estimate speedup)
    {
        Estimate Last(Observable observable) =>
            outcome.Averages is { } averages ? averages.At(observable, averages.Marks[^1]) : Estimate.None;
        Estimate[] estimates = [.. AtEnd.Select(column => Last(column.Observable)), outcome.TargetTime, speedup];
        return [outcome.Count, .. estimates.SelectMany(SimulationTables.Cells), Last(Observable.Drift).Value];
    }

    public static IReadOnlyList<double[]> Curves(QuenchAverages? averages, IReadOnlyList<double>? times)
    {
        double[] Line(double time)
        {
            Estimate[] estimates =
                [.. InCurves.Select(column => averages?.At(column.Observable, time) ?? Estimate.None)];
            return [time, .. estimates.Select(each => each.Value), .. estimates.Select(each => each.Error)];
        }

        IReadOnlyList<double> at = times ?? averages?.Marks ?? [];
        return [.. at.Select(Line)];
    }

    public static IReadOnlyList<double[]> Samples(QuenchAverages? averages)
    {
        if (averages is null)
        {
            return [];
        }

        int lastMark = averages.Marks.Count - 1;
        double[] Line(int index, QuenchSampleValues sample) =>
            [index, .. AtEnd.Select(column => sample[column.Observable, lastMark])];
        return [.. averages.Samples.Select(sample => Line(sample.Key, sample.Value))];
    }

    private static Column[] WithError(string name) => [new(name), new($"{name}_error")];
}
