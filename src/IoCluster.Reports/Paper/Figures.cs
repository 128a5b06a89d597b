using IoCluster.Physics;
using IoCluster.Physics.Barrier;
using IoCluster.Physics.Decimation;
using IoCluster.Reports.Fits;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using static IoCluster.Reports.Paper.PSpinData;

namespace IoCluster.Reports.Paper;

/// <summary>A picture with the numbers that it shows.</summary>
internal sealed record Figure(Chart Chart, Table Data);

/// <summary>The paper's six figures, and two that go beyond it.</summary>
internal static class Figures
{
    private static readonly ChartAxis TimeAxis = new(Labels.OfAxis("t"), Scale.Log);
    private static readonly ChartAxis GammaAxis = new(Labels.OfAxis("gamma"), Scale.Log);
    private static readonly ChartAxis CorrelationAxis = new("correlation", Scale.Linear);
    private static readonly ChartAxis SpeedupAxis = new("speed-up  τ_{α}(0) / τ_{α}(γ)", Scale.Log);

    /// <summary>Each figure's file name, without an ending, and how to compute it.</summary>
    public static IReadOnlyList<(string Name, Func<PSpinData, Figure> Compute)> All { get; } =
    [
        ("fig1-instanton", _ => InstantonPaths()),
        ("fig2-energy", Energy),
        ("fig3-correlations", Correlations),
        ("fig4-relaxation-time", RelaxationTime),
        ("fig5-bumps", Bumps),
        ("fig6-accidental-fdt", _ => AccidentalFdt()),
        ("fig7-large-gamma", LargeGamma),
        ("fig8-copies", Copies),
    ];

    private static Figure InstantonPaths()
    {
        Escape well = Escape.DoubleWell;
        List<(double Gamma, double Time, Dot Exact, Dot Expanded)> rows = [];
        Dot Place(Phase phase) => new(well.Origin + phase.X1, well.Origin + phase.X2);
        foreach (double gamma in new[] { 0, 0.25, 0.5, 0.75 })
        {
            var instanton = new Instanton(well, gamma);
            double[] times = instanton.ChooseTimes();
            var steps = times.Zip(instanton.Path(times), instanton.Expansion(times));
            foreach ((double time, Phase exact, Phase expanded) in steps)
            {
                rows.Add((gamma, time, Place(exact), Place(expanded)));
            }
        }

        var curves = rows.ToLookup(row => row.Gamma);
        Series[] paths =
        [
            .. Lines(curves, "γ", row => row.Exact),
            .. Lines(curves, "", row => row.Expanded, Stroke.Dashed),
            Key("exact", Stroke.Solid),
            Key("corrected expansion", Stroke.Dashed),
        ];
        static Dot Distance(Dot from, Dot to) => new(from.X, double.Hypot(to.X - from.X, to.Y - from.Y));
        Series[] residuals = Lines(curves, "", row => Distance(row.Exact, row.Expanded), Stroke.Dashed);

        var along = new ChartAxis("copy 1,  x_{1}", Scale.Linear);
        var up = new ChartAxis("copy 2,  x_{2}", Scale.Linear);
        var below = new Chart("", along, new ChartAxis("residual", Scale.Log, (1e-5, 0.2)), residuals)
        {
            Note = "The expansion to order γ² is the corrected one: x_{2} has the opposite sign "
                + "at first order, and a term in γ² that the paper lacks. "
                + "The residual is its distance from the exact path at the same time",
        };
        var chart = new Chart("Instanton in V = x⁴/4 − x²/2, from the well to the saddle", along, up, paths);
        Table table = TableOf(
            rows,
            ["gamma", "t", "x1", "x2", "x1_expansion", "x2_expansion"],
            row => [row.Gamma, row.Time, row.Exact.X, row.Exact.Y, row.Expanded.X, row.Expanded.Y]);
        return new Figure(chart with { Below = below }, table);
    }

    private static Figure Energy(PSpinData data)
    {
        static double Boltzmann(double temperature) => -0.5 / temperature;
        IReadOnlyList<(double T, double Energy)> rows = data.Energies;
        Series[] series =
        [
            Series.Guide("−1/(2T)", Scale.Linear.Between(0.55, 2.1), Boltzmann),
            Dots("decimation", rows.Select(row => new Dot(row.T, row.Energy))),
        ];
        Series residuals = Dots("", rows.Select(row => new Dot(row.T, row.Energy - Boltzmann(row.T))));

        var along = new ChartAxis(Labels.OfAxis("T"), Scale.Linear);
        var up = new ChartAxis("energy per spin", Scale.Linear);
        var chart = new Chart("The energy is Boltzmann's  (p = 3, γ = 1)", along, up, series);
        Table table = TableOf(rows, ["T", "energy", "energy_boltzmann"], row => [row.T, row.Energy, Boltzmann(row.T)]);
        return new Figure(chart with { Below = Panel(along, "residual", residuals) }, table);
    }

    private static Figure Correlations(PSpinData data)
    {
        var rows = (
            from temperature in new[] { 0.55, 0.6, Cold, 0.62, 0.7 }
            from gamma in new[] { 0, Strong }
            from c in data.Curves(temperature, gamma, 0.01, 1e6)
            select (T: temperature, Gamma: gamma, c.Time, c.C11, c.C12)).ToArray();
        var coupled = rows.Where(row => row.Gamma != 0).ToLookup(row => row.T);
        var alone = rows.Where(row => row.Gamma == 0).ToLookup(row => row.T);
        Series[] series =
        [
            .. Lines(coupled, "T", row => new(row.Time, row.C11)),
            .. Lines(alone, "", row => new(row.Time, row.C11), Stroke.Dashed),
            .. Lines(coupled, "", row => new(row.Time, row.C12), Stroke.Dotted),
            Key("C_{11}, γ = 2.4", Stroke.Solid),
            Key("C_{11}, γ = 0", Stroke.Dashed),
            Key("C_{12}, γ = 2.4", Stroke.Dotted),
        ];

        const string Title = "Faster on both sides of T_{d} = 0.6124, with the same plateau  (p = 3)";
        var chart = new Chart(Title, TimeAxis, CorrelationAxis, series)
        {
            Note = $"T = 0.55 is {Labels.PlantedMeaning}",
        };
        Table table = TableOf(
            rows, ["T", "gamma", "t", "C11", "C12"], row => [row.T, row.Gamma, row.Time, row.C11, row.C12]);
        return new Figure(chart, table);
    }

    private static Figure RelaxationTime(PSpinData data)
    {
        var rows = (
            from temperature in new[] { Cold, 0.62, 0.65 }
            from gamma in Enumerable.Range(0, 13).Select(i => i / 5.0)
            select (
                T: temperature,
                Gamma: gamma,
                Tau: data.Time(temperature, gamma),
                Ratio: 1 / data.Speedup(temperature, gamma),
                Law: 1 / (1 + (gamma * gamma)))).ToArray();
        var curves = rows.ToLookup(row => row.T);
        Series[] series =
        [
            .. Lines(curves, "T", row => new(row.Law, row.Ratio), marker: Marker.Filled),
            Series.Guide("1/(1 + γ²)", [0.1, 1], x => x),
        ];
        static double PerCentAbove(double value, double law) => 100 * ((value / law) - 1);
        Series[] residuals =
            Lines(curves, "", row => new(row.Law, PerCentAbove(row.Ratio, row.Law)), marker: Marker.Filled);

        var along = new ChartAxis("1/(1 + γ²),  for γ from 2.4 to 0", Scale.Log);
        var up = new ChartAxis("τ_{α}(γ) / τ_{α}(0)", Scale.Log, (0.14, 1.08));
        var chart = new Chart("The relaxation time follows 1/(1 + γ²) roughly  (p = 3)", along, up, series);
        Table table = TableOf(
            rows,
            ["T", "gamma", "tau_alpha", "ratio", "ratio_paper"],
            row => [row.T, row.Gamma, row.Tau, row.Ratio, row.Law]);
        return new Figure(chart with { Below = Panel(along, "residual, %", residuals) }, table);
    }

    private static Figure Bumps(PSpinData data)
    {
        var rows = (
            from gamma in new[] { 0.1, 0.5, 1, Strong }
            from c in data.Curves(Cold, gamma, 1e-3, 1e3)
            select (Gamma: gamma, c.Time, c.C12, c.C21)).ToArray();
        var curves = rows.ToLookup(row => row.Gamma);
        Series[] series =
        [
            .. Lines(curves, "γ", row => new(row.Time, row.C12)),
            .. Lines(curves, "", row => new(row.Time, row.C21), Stroke.Dashed),
            Key("C_{12}", Stroke.Solid),
            Key("C_{21}", Stroke.Dashed),
        ];

        var chart = new Chart("The cross correlations  (p = 3, T = 0.613)", TimeAxis, CorrelationAxis, series);
        Table table = TableOf(rows, ["gamma", "t", "C12", "C21"], row => [row.Gamma, row.Time, row.C12, row.C21]);
        return new Figure(chart, table);
    }

    private static Figure AccidentalFdt()
    {
        // The two sides of F (1 + Γ) = (C − 1)/T.
        var equations = new FullEquations(P, Cold, Strong);
        double[] times = [.. Scale.Log.Between(0.01, 1e5, 56)];
        List<(double Time, Matrix2 Left, Matrix2 Right)> rows = [];
        foreach (var (time, sample) in times.Zip(DecimationCurves.At(equations, new(), times)))
        {
            rows.Add((time, sample.F * equations.A, 1 / Cold * (sample.C - Matrix2.Identity)));
        }

        Series diagonal = Dots("entry 11", rows.Select(row => new Dot(row.Right.M11, row.Left.M11)));
        Series cross = Dots("entry 12", rows.Select(row => new Dot(row.Right.M12, row.Left.M12))) with
        {
            Colour = Palette.Colours[1],
            Marker = Marker.Open,
        };
        Series[] series = [Series.Guide("equality", [-2, 1], x => x), diagonal, cross];
        static Series Residual(Series entry) =>
            entry with { Label = "", Dots = [.. entry.Dots.Select(dot => new Dot(dot.X, dot.Y - dot.X))] };

        var along = new ChartAxis("(C − 1)/T", Scale.Linear);
        var up = new ChartAxis("F (1 + Γ)", Scale.Linear);
        var chart = new Chart("The accidental FDT, by decimation  (p = 3, T = 0.613, γ = 2.4)", along, up, series);
        Chart below = Panel(along, "residual", Residual(diagonal), Residual(cross));
        Table table = TableOf(
            rows,
            ["t", "correlation_side_11", "response_side_11", "correlation_side_12", "response_side_12"],
            row => [row.Time, row.Right.M11, row.Left.M11, row.Right.M12, row.Left.M12]);
        return new Figure(chart with { Below = below }, table);
    }

    private static Figure LargeGamma(PSpinData data)
    {
        double[] gammas = [.. Scale.Log.Between(0.1, 1e4, 100)];
        var rows = (
            from temperature in new[] { Cold, 0.65, 0.8 }
            from gamma in gammas
            let speedup = data.Speedup(temperature, gamma)
            let perDrift = speedup / double.Hypot(1, gamma)
            select (T: temperature, Gamma: gamma, Speedup: speedup, PerDrift: perDrift)).ToArray();
        var curves = rows.ToLookup(row => row.T);
        Estimate limit = data.GainPerDrift(Cold);
        Dot last = new(Strong, data.Speedup(Cold, Strong));
        double[] gammasFromOne = gammas[20..];
        Series[] series =
        [
            .. Lines(curves, "T", row => new(row.Gamma, row.Speedup)),
            Series.Guide("1 + γ²", gammas, gamma => 1 + (gamma * gamma)),
            Series.Guide("its limit, ∝ γ", gammasFromOne, gamma => limit.Value * gamma, Stroke.Dotted),
            new("the paper's last γ", [last], Palette.Ink, Stroke.None, Marker.Open),
        ];
        Series[] below =
        [
            .. Lines(curves, "", row => new(row.Gamma, row.PerDrift)),
            Series.Guide($"{limit}", gammas, _ => limit.Value, Stroke.Dotted),
        ];

        const string Title = "The speed-up grows like γ. Per unit of drift it saturates  (p = 3)";
        var chart = new Chart(Title, GammaAxis, SpeedupAxis, series);
        Table table = TableOf(
            rows, ["T", "gamma", "speedup", "speedup_per_drift"], row => [row.T, row.Gamma, row.Speedup, row.PerDrift]);
        return new Figure(chart with { Below = Panel(GammaAxis, "speed-up / √(1 + γ²)", below) }, table);
    }

    private static Figure Copies(PSpinData data)
    {
        const int MostCopies = 8;
        double[] gammas = [.. Scale.Log.Between(0.1, 30, 24)];
        var rows = (
            from copies in Enumerable.Range(2, MostCopies - 1)
            from gamma in gammas
            select (
                Copies: (double)copies,
                Gamma: gamma,
                Guess: data.GuessForCopies(copies, gamma),
                Speedup: data.SpeedupOfCopies(copies, gamma))).ToArray();
        var curves = rows.ToLookup(row => row.Copies);
        Dot[] guessForMost = [.. curves[MostCopies].Select(row => new Dot(row.Gamma, row.Guess))];
        Series[] series =
        [
            .. Lines(curves, "n", row => new(row.Gamma, row.Speedup)),
            new($"the guess, n = {MostCopies}", guessForMost, Palette.Ink, Stroke.Dashed),
        ];

        const string Title = "More than two copies gain only up to γ ≈ 1  (p = 3, T = 0.62)";
        var chart = new Chart(Title, GammaAxis, SpeedupAxis, series)
        {
            Note = "The paper's guess is taken as: n copies act like two with the coupling √(n/2) γ",
        };
        Table table = TableOf(
            rows,
            ["copies", "gamma", "speedup", "speedup_guess"],
            row => [row.Copies, row.Gamma, row.Speedup, row.Guess]);
        return new Figure(chart, table);
    }

    /// <summary>A line in its own colour for each value of a parameter. With a symbol, the legend names them.</summary>
    private static Series[] Lines<TRow>(
        ILookup<double, TRow> curves, string symbol, Func<TRow, Dot> dot,
        Stroke stroke = Stroke.Solid, Marker marker = Marker.None)
    {
        Series Line(IGrouping<double, TRow> curve, int index)
        {
            string label = symbol.Length > 0 ? $"{symbol} = {Scale.Text(curve.Key)}" : "";
            return new Series(label, [.. curve.Select(dot)], Palette.Colours[index], stroke, marker);
        }

        return [.. curves.Select(Line)];
    }

    private static Series Dots(string label, IEnumerable<Dot> dots) =>
        new(label, [.. dots], Palette.Colours[0], Stroke.None, Marker.Filled);

    /// <summary>An entry of the legend that says what a kind of line stands for.</summary>
    private static Series Key(string label, Stroke stroke) => new(label, [], Palette.Grey, stroke);

    /// <summary>A low panel below a chart, for what the chart itself is too coarse to show.</summary>
    private static Chart Panel(ChartAxis along, string label, params Series[] series) =>
        new("", along, new ChartAxis(label, Scale.Linear), series);

    private static Table TableOf<TRow>(IEnumerable<TRow> rows, string[] columns, Func<TRow, double[]> cells) =>
        Table.OfNumbers(columns, rows.Select(cells));
}
