using IoCluster.Reports.Fits;
using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Plots;

/// <summary>τ_α against ε, with the power law of each curve.</summary>
/// <param name="Chart">The picture.</param>
/// <param name="Fits">The law of every curve, drawn or not.</param>
internal sealed record CriticalPlot(Chart Chart, SweepFits Fits)
{
    /// <summary>A time that diverges has an exponent above 1.7, and an integrated one at least 1.</summary>
    private const double LeastExponent = 0.5;

    public static CriticalPlot Of(SweepSlice view, (double From, double To)? window = null, string? column = null)
    {
        if (view.CriticalScale?.Name is not { } epsilon)
        {
            throw new InputException("only the pspin model has a critical temperature: try --kind speedup or map");
        }

        column ??= view.Solver.MainColumn;
        SweepFits fits = SweepFits.Of(view, new FitRequest(Asymptote.Critical) { Column = column, Window = window });
        string[] others = fits.Keys;
        static bool HasLogarithms(Reading reading) =>
            reading.X > 0 && reading.Value > 0 && double.IsFinite(reading.Value);
        Family family = FamilyReader.OfLines(view, epsilon, others, column, HasLogarithms).ReadAll();
        Curve[] curves = family.Readable();
        ScalingLaw[] laws = [.. curves.Select(curve => fits.At(curve.Key))];

        // The legend names only the axes that vary.
        int[] varying = [.. Enumerable.Range(0, others.Length).Where(axis => view.Varying.Contains(others[axis]))];
        string[] names = Labels.OfCurves(others, [.. curves.Select(curve => curve.Key)], varying);
        List<Series> series =
        [
            .. CurveSeries.Lines(curves, [.. names.Zip(laws, WithLaw)]),
            .. CurveSeries.Doubtful(curves.SelectMany(curve => curve.Readings)),
            .. LimitSeries.Beside(view, family with { Curves = curves }, (epsilon, Scale.Log), column),
            .. FitLines(curves, laws),
        ];
        var across = new ChartAxis(Labels.OfAxis(epsilon), Scale.Log);
        var up = new ChartAxis(Labels.OfAxis(column), Scale.Log);
        var chart = new Chart(view.Title(epsilon), across, up, series)
        {
            Note = Chart.Join(NoteOn(laws), family.Omissions()),
        };
        return new(chart, fits);
    }

    /// <summary>
    /// Each law without its corrections, so that they show as its distance from the curve. Two upright lines mark the
    /// outer ends of the windows.
    /// </summary>
    private static IEnumerable<Series> FitLines(Curve[] curves, ScalingLaw[] laws)
    {
        ScalingLaw[] fitted = [.. laws.Where(law => !law.IsDeclined)];
        if (fitted.Length == 0)
        {
            return [];
        }

        double last = curves.Max(curve => curve.Readings[^1].X);
        Series Line(ScalingLaw law, int index) => Series.Guide(
            index == 0 ? "fit's limit, ∝ ε^{−x}" : "",
            [law.Window.From, last],
            epsilon => law.Amplitude.Value * Math.Pow(epsilon, -law.Exponent.Value));
        static Series Edge(string label, double at) =>
            new(label, [new(at, 1e-300), new(at, 1e300)], Palette.Grey, Stroke.Dotted) { IsGuide = true };
        return
        [
            .. fitted.Select(Line),
            Edge("its window", fitted.Min(law => law.Window.From)),
            Edge("", fitted.Max(law => law.Window.To)),
        ];
    }

    private static string NoteOn(ScalingLaw[] laws)
    {
        List<string> notes = [];
        ScalingLaw[] fitted = [.. laws.Where(law => !law.IsDeclined)];
        if (fitted.Length > 0)
        {
            string from = Scale.Text(fitted.Min(law => law.Window.From), 3);
            string to = Scale.Text(fitted.Max(law => law.Window.To), 3);
            notes.Add($"fitted over ε from {from} to {to}, with corrections to scaling");
        }

        if (fitted.Any(law => Math.Abs(law.Exponent.Value) < LeastExponent))
        {
            notes.Add("an exponent near 0 means no divergence, as where the plateau is below the threshold");
        }

        (double From, double To)[] wanted = [.. laws.Select(law => law.RangeToAdd).Where(range => range.From > 0)];
        if (wanted.Length > 0)
        {
            string from = Scale.Text(wanted.Min(range => range.From), 3);
            notes.Add($"no fit without more rows: add ε from {from} to {Scale.Text(wanted.Max(range => range.To), 3)}");
        }

        return laws.Length == 0 ? "no points above T_{d} to fit" : Chart.Join(notes);
    }

    private static string WithLaw(string name, ScalingLaw law)
    {
        string found = law.IsDeclined ? "no fit" : $"x = {law.Exponent}".Replace('-', '−');
        return name.Length > 0 ? $"{name}:  {found}" : found;
    }
}
