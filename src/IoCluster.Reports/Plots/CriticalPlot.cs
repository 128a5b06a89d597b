using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using static System.FormattableString;

namespace IoCluster.Reports.Plots;

/// <summary>τ_α against ε, with the power law of each curve.</summary>
/// <param name="Chart">The picture.</param>
/// <param name="Keys">The axes that tell the curves apart.</param>
/// <param name="Fits">For every curve that was read, drawn or not: its values of those axes, and its law.</param>
internal sealed record CriticalPlot(Chart Chart, string[] Keys, IReadOnlyList<(double[] Key, PowerLaw Law)> Fits)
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
        string[] others = [.. view.Axes.Select(axis => axis.Name).Where(axis => !view.SameAxis(axis, epsilon))];
        static bool HasLogarithms(Reading reading) => reading.X > 0 && reading.Value > 0 && double.IsFinite(reading.Value);
        Family family = FamilyReader.OfLines(view, epsilon, others, column, HasLogarithms).ReadAll();
        Curve[] curves = family.Readable();
        PowerLaw?[] laws = [.. curves.Select(curve => PowerLaw.Of(curve.Readings, window))];
        PowerLaw[] fitted = [.. laws.OfType<PowerLaw>()];

        // The legend names only the axes that vary.
        int[] named = [.. Enumerable.Range(0, others.Length).Where(i => view.Varying.Contains(others[i]))];
        string[] names = (family with { Others = [.. named.Select(i => others[i])] })
            .Names([.. curves.Select(curve => curve with { Key = [.. named.Select(i => curve.Key[i])] })]);
        List<Series> series =
        [
            .. CurveSeries.Lines(curves, [.. names.Zip(laws, WithLaw)]),
            .. CurveSeries.Doubtful(curves.SelectMany(curve => curve.Readings)),
            .. LimitSeries.Beside(view, family with { Curves = curves }, (epsilon, Scale.Log), column),
            .. fitted.Select((law, i) => Series.Guide(
                i == 0 ? "fit" : "",
                [law.From, curves.Max(curve => curve.Readings[^1].X)],
                e => law.Amplitude * Math.Pow(e, -law.Exponent))),
        ];
        string note = "too few points above T_{d} for a fit";
        if (fitted.Length > 0)
        {
            (double from, double to) = (fitted.Min(law => law.From), fitted.Max(law => law.To));
            note = $"fitted over ε from {Scale.Text(from, 3)} to {Scale.Text(to, 3)}";
            if (fitted.Any(law => Math.Abs(law.Exponent) < LeastExponent))
            {
                note += ";  an exponent near 0 means no divergence, as where the plateau is below the threshold";
            }

            static Series Edge(string label, double at) =>
                new(label, [new(at, 1e-300), new(at, 1e300)], Palette.Grey, Stroke.Dotted) { IsGuide = true };
            series.AddRange([Edge("its window", from), Edge("", to)]);
        }

        ChartAxis across = new(Labels.OfAxis(epsilon), Scale.Log), up = new(Labels.OfAxis(column), Scale.Log);
        var chart = new Chart(view.Title(epsilon), across, up, series)
        {
            Note = $"{note};  {family.Omissions()}".TrimEnd(';', ' '),
        };
        IEnumerable<(double[], PowerLaw)> fits =
            from curve in family.Curves
            let law = PowerLaw.Of(curve.Readings, window)
            where law is not null
            select (curve.Key, law);
        return new(chart, others, [.. fits]);
    }

    public Table FitTable()
    {
        string[] names = [.. Keys, "exponent", "exponent_drift", "amplitude", "epsilon_from", "epsilon_to", "points"];
        static double[] Line(double[] key, PowerLaw law) =>
            [.. key, law.Exponent, law.Drift, law.Amplitude, law.From, law.To, law.Points];
        return Table.OfNumbers(names, Fits.Select(fit => Line(fit.Key, fit.Law)));
    }

    private static string WithLaw(string name, PowerLaw? law) =>
        law is null ? name : Invariant($"{name}:  ε^{{−{law.Exponent:f3}}}").TrimStart(':', ' ');
}
