using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Lays out what a reading of the samples says: as a row, as curves, and as a line for each sample.</summary>
internal static class SimulationTables
{
    public const string TauEscape = "tau_escape";

    public static Column[] DecayColumns { get; } =
    [
        new("samples", Whole: true), new(Standard.TauAlpha), new("tau_alpha_error"), new(Baseline.Speedup),
        new("speedup_error"), new("c12_peak"), new("c12_peak_error"), new("t_peak"), new("energy"), new("energy_error"),
        new("energy_drift"), new("overlap"), new("horizon"),
    ];

    public static Column[] EscapeColumns { get; } =
    [
        new("samples", Whole: true), new("escaped"), new(TauEscape), new("tau_escape_error"), new(Baseline.Speedup),
        new("speedup_error"), new("energy"), new("energy_error"),
    ];

    public static string[] CurveColumns { get; } = ["t", "C11", "C12", "C21", "C11_error", "C12_error", "C21_error"];

    public static string[] DecaySampleColumns { get; } = ["sample", Standard.TauAlpha, "energy", "overlap", "horizon"];

    public static string[] EscapeSampleColumns { get; } = ["sample", "escaped", TauEscape, "energy", "overlap"];

    public static double[] DecayRow(DecayReading reading, Ensemble samples, Estimate speedup)
    {
        double peakTime = reading.PeakTime;
        double overlap = reading.IsSound ? samples.Mean.Overlap : double.NaN;
        return
        [
            samples.Count, .. Cells(reading.Time), .. Cells(speedup), .. Cells(reading.Peak(peakTime)), peakTime,
            .. Cells(reading.Energy), samples.Mean.Drift, overlap, reading.Horizon,
        ];
    }

    public static double[] EscapeRow(EscapeReading reading, Estimate speedup) =>
        [reading.Passages.Count, reading.Escaped, .. Cells(reading.Time), .. Cells(speedup), .. Cells(reading.Energy)];

    public static IReadOnlyList<double[]> Curves(Reading reading, IReadOnlyList<double>? times)
    {
        if (!reading.IsSound || reading.Ensemble is not { } samples)
        {
            static double[] EmptyLine(double time) => [time, .. CurveColumns.Skip(1).Select(_ => double.NaN)];
            return [.. (times ?? []).Select(EmptyLine)];
        }

        Component[] components = Enum.GetValues<Component>();
        double[] Line(double time) =>
        [
            time,
            .. components.Select(component => samples.Mean.At(component, time)),
            .. components.Select(component => samples.Error(mean => mean.At(component, time))),
        ];
        IEnumerable<double> at = times ?? Enumerable.Range(0, samples.Mean.LagCount).Select(samples.Mean.Time);
        return [.. at.Select(Line)];
    }

    public static IReadOnlyList<double[]> DecaySamples(DecayReading reading, double threshold)
    {
        if (reading.Ensemble is not { } samples)
        {
            return [];
        }

        double[] Line(int index, Measurement own) => reading.IsSound
            ? [index, own.Crossing(threshold), own.Energy, own.Overlap, reading.Horizon]
            : [index, double.NaN, own.Energy, double.NaN, reading.Horizon];
        return [.. samples.Samples.Select(sample => Line(sample.Key, sample.Value))];
    }

    public static IReadOnlyList<double[]> EscapeSamples(EscapeReading reading)
    {
        if (reading.Ensemble is not { } samples)
        {
            return [];
        }

        double[] Line(int index, double passage)
        {
            Measurement own = samples.Samples[index];
            if (!reading.IsSound)
            {
                return [index, double.NaN, double.NaN, own.Energy, double.NaN];
            }

            bool hasEscaped = double.IsFinite(passage);
            return [index, hasEscaped ? 1 : 0, hasEscaped ? passage : double.NaN, own.Energy, own.Overlap];
        }

        return [.. reading.Passages.Select(sample => Line(sample.Key, sample.Value))];
    }

    /// <summary>A value and its error, as they stand in a row.</summary>
    public static double[] Cells(Estimate estimate) => [estimate.Value, estimate.Error];
}
