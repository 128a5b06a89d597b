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
    private static readonly ChartAxis Time = new(Labels.OfAxis("t"), Scale.Log);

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
        double[] gammas = [0, 0.25, 0.5, 0.75];
        double[][] rows =
        [
            .. from gamma in gammas
               let instanton = new Instanton(well, gamma)
               let times = instanton.ChooseTimes()
               from x in times.Zip(instanton.Path(times), instanton.Expansion(times))
               let at = new[] { x.Second.X1, x.Second.X2, x.Third.X1, x.Third.X2 }
               select (double[])[gamma, x.First, .. at.Select(u => well.Origin + u)],
        ];
        static Dot Distance(double[] row) => new(row[2], double.Hypot(row[4] - row[2], row[5] - row[3]));
        var along = new ChartAxis("copy 1,  x_{1}", Scale.Linear);
        return new(
            new(
                "Instanton in V = x⁴/4 − x²/2, from the well to the saddle",
                along,
                new("copy 2,  x_{2}", Scale.Linear),
                [
                    .. ByFirstColumn(rows, "γ", row => new(row[2], row[3])),
                    .. ByFirstColumn(rows, "", row => new(row[4], row[5]), Stroke.Dashed),
                    Key("exact", Stroke.Solid),
                    Key("corrected expansion", Stroke.Dashed),
                ])
            {
                Below = new(
                    "",
                    along,
                    new("residual", Scale.Log, (1e-5, 0.2)),
                    [.. ByFirstColumn(rows, "", Distance, Stroke.Dashed)])
                {
                    Note = "The expansion to order γ² is the corrected one: x_{2} has the opposite sign "
                        + "at first order, and a term in γ² that the paper lacks. "
                        + "The residual is its distance from the exact path at the same time",
                },
            },
            Table.OfNumbers(["gamma", "t", "x1", "x2", "x1_expansion", "x2_expansion"], rows));
    }

    private static Figure Energy(PSpinData data)
    {
        double[][] rows = [.. data.Energies.Select(point => new[] { point.T, point.Energy, -0.5 / point.T })];
        var along = new ChartAxis(Labels.OfAxis("T"), Scale.Linear);
        return new(
            new(
                "The energy is Boltzmann's  (p = 3, γ = 1)",
                along,
                new("energy per spin", Scale.Linear),
                [
                    Series.Guide("−1/(2T)", Scale.Linear.Between(0.55, 2.1), t => -0.5 / t),
                    Dots("decimation", rows, row => new(row[0], row[1]), 0, Marker.Filled),
                ])
            {
                Below = Residuals(along, Dots("", rows, row => new(row[0], row[1] - row[2]), 0, Marker.Filled)),
            },
            Table.OfNumbers(["T", "energy", "energy_boltzmann"], rows));
    }

    private static Figure Correlations(PSpinData data)
    {
        double[][] rows =
        [
            .. from t in new[] { 0.55, 0.6, Cold, 0.62, 0.7 }
               from gamma in new[] { 0, Strong }
               from c in data.Curves(t, gamma, 0.01, 1e6)
               select new[] { t, gamma, c.Time, c.C11, c.C12 },
        ];
        double[][] coupled = [.. rows.Where(row => row[1] != 0)];
        double[][] alone = [.. rows.Where(row => row[1] == 0)];
        return new(
            new(
                "Faster on both sides of T_{d} = 0.6124, with the same plateau  (p = 3)",
                Time,
                new("correlation", Scale.Linear),
                [
                    .. ByFirstColumn(coupled, "T", row => new(row[2], row[3])),
                    .. ByFirstColumn(alone, "", row => new(row[2], row[3]), Stroke.Dashed),
                    .. ByFirstColumn(coupled, "", row => new(row[2], row[4]), Stroke.Dotted),
                    Key("C_{11}, γ = 2.4", Stroke.Solid),
                    Key("C_{11}, γ = 0", Stroke.Dashed),
                    Key("C_{12}, γ = 2.4", Stroke.Dotted),
                ])
            {
                Note = $"T = 0.55 is {Labels.PlantedMeaning}",
            },
            Table.OfNumbers(["T", "gamma", "t", "C11", "C12"], rows));
    }

    private static Figure RelaxationTime(PSpinData data)
    {
        double[][] rows =
        [
            .. from t in new[] { Cold, 0.62, 0.65 }
               from gamma in Enumerable.Range(0, 13).Select(i => i / 5.0)
               select new[] { t, gamma, data.Time(t, gamma), 1 / data.Speedup(t, gamma), 1 / (1 + (gamma * gamma)) },
        ];
        var along = new ChartAxis("1/(1 + γ²),  for γ from 2.4 to 0", Scale.Log);
        Dot Excess(double[] row) => new(row[4], 100 * ((row[3] / row[4]) - 1));
        return new(
            new(
                "The relaxation time follows 1/(1 + γ²) roughly  (p = 3)",
                along,
                new("τ_{α}(γ) / τ_{α}(0)", Scale.Log, (0.14, 1.08)),
                [
                    .. ByFirstColumn(rows, "T", row => new(row[4], row[3]), marker: Marker.Filled),
                    Series.Guide("1/(1 + γ²)", [0.1, 1], x => x),
                ])
            {
                Below = new(
                    "",
                    along,
                    new("residual, %", Scale.Linear),
                    [.. ByFirstColumn(rows, "", Excess, marker: Marker.Filled)]),
            },
            Table.OfNumbers(["T", "gamma", "tau_alpha", "ratio", "ratio_paper"], rows));
    }

    private static Figure Bumps(PSpinData data)
    {
        double[][] rows =
        [
            .. from gamma in new[] { 0.1, 0.5, 1, Strong }
               from c in data.Curves(Cold, gamma, 1e-3, 1e3)
               select new[] { gamma, c.Time, c.C12, c.C21 },
        ];
        return new(
            new(
                "The cross correlations  (p = 3, T = 0.613)",
                Time,
                new("correlation", Scale.Linear),
                [
                    .. ByFirstColumn(rows, "γ", row => new(row[1], row[2])),
                    .. ByFirstColumn(rows, "", row => new(row[1], row[3]), Stroke.Dashed),
                    Key("C_{12}", Stroke.Solid),
                    Key("C_{21}", Stroke.Dashed),
                ]),
            Table.OfNumbers(["gamma", "t", "C12", "C21"], rows));
    }

    private static Figure AccidentalFdt()
    {
        var equations = new FullEquations(P, Cold, Strong);
        double[] times = [.. Scale.Log.Between(0.01, 1e5, 56)];
        double[][] rows =
        [
            .. times.Zip(DecimationCurves.At(equations, new(), times), (t, sample) =>
            {
                Matrix2 left = sample.F * equations.A;
                Matrix2 right = 1 / Cold * (sample.C - Matrix2.Identity);
                return new[] { t, right.M11, left.M11, right.M12, left.M12 };
            }),
        ];
        var along = new ChartAxis("(C − 1)/T", Scale.Linear);
        return new(
            new(
                "The accidental FDT, by decimation  (p = 3, T = 0.613, γ = 2.4)",
                along,
                new("F (1 + Γ)", Scale.Linear),
                [
                    Series.Guide("equality", [-2, 1], x => x),
                    Dots("entry 11", rows, row => new(row[1], row[2]), 0, Marker.Filled),
                    Dots("entry 12", rows, row => new(row[3], row[4]), 1, Marker.Open),
                ])
            {
                Below = Residuals(
                    along,
                    Dots("", rows, row => new(row[1], row[2] - row[1]), 0, Marker.Filled),
                    Dots("", rows, row => new(row[3], row[4] - row[3]), 1, Marker.Open)),
            },
            Table.OfNumbers(
                ["t", "correlation_side_11", "response_side_11", "correlation_side_12", "response_side_12"], rows));
    }

    private static Figure LargeGamma(PSpinData data)
    {
        double[] gammas = [.. Scale.Log.Between(0.1, 1e4, 100)];
        double[][] rows =
        [
            .. from t in new[] { Cold, 0.65, 0.8 }
               from gamma in gammas
               let speedup = data.Speedup(t, gamma)
               select new[] { t, gamma, speedup, speedup / double.Hypot(1, gamma) },
        ];
        Estimate limit = data.GainPerDrift(Cold);
        var along = new ChartAxis(Labels.OfAxis("gamma"), Scale.Log);
        Dot last = new(Strong, data.Speedup(Cold, Strong));
        return new(
            new(
                "The speed-up grows like γ. Per unit of drift it saturates  (p = 3)",
                along,
                new("speed-up  τ_{α}(0) / τ_{α}(γ)", Scale.Log),
                [
                    .. ByFirstColumn(rows, "T", row => new(row[1], row[2])),
                    Series.Guide("1 + γ²", gammas, gamma => 1 + (gamma * gamma)),
                    Series.Guide("its limit, ∝ γ", gammas[20..], gamma => limit.Value * gamma, Stroke.Dotted),
                    new("the paper's last γ", [last], Palette.Ink, Stroke.None, Marker.Open),
                ])
            {
                Below = new(
                    "",
                    along,
                    new("speed-up / √(1 + γ²)", Scale.Linear),
                    [
                        .. ByFirstColumn(rows, "", row => new(row[1], row[3])),
                        Series.Guide($"{limit}", gammas, _ => limit.Value, Stroke.Dotted),
                    ]),
            },
            Table.OfNumbers(["T", "gamma", "speedup", "speedup_per_drift"], rows));
    }

    private static Figure Copies(PSpinData data)
    {
        double[] gammas = [.. Scale.Log.Between(0.1, 30, 24)];
        double[][] rows =
        [
            .. from copies in Enumerable.Range(2, 7)
               from gamma in gammas
               let guess = data.GuessForCopies(copies, gamma)
               select new[] { copies, gamma, data.SpeedupOfCopies(copies, gamma), guess },
        ];
        Dot[] guessForMost = [.. rows.TakeLast(gammas.Length).Select(row => new Dot(row[1], row[3]))];
        return new(
            new(
                "More than two copies gain only up to γ ≈ 1  (p = 3, T = 0.62)",
                new(Labels.OfAxis("gamma"), Scale.Log),
                new("speed-up  τ_{α}(0) / τ_{α}(γ)", Scale.Log),
                [
                    .. ByFirstColumn(rows, "n", row => new(row[1], row[2])),
                    new("the guess, n = 8", guessForMost, Palette.Ink, Stroke.Dashed),
                ])
            {
                Note = "The paper's guess is taken as: n copies act like two with the coupling √(n/2) γ",
            },
            Table.OfNumbers(["copies", "gamma", "speedup", "speedup_guess"], rows));
    }

    /// <summary>
    /// One curve for each value in the first column. The legend names them if that column has a symbol.
    /// </summary>
    private static IEnumerable<Series> ByFirstColumn(
        double[][] rows, string symbol, Func<double[], Dot> dot,
        Stroke stroke = Stroke.Solid, Marker marker = Marker.None) =>
        from curve in rows.GroupBy(row => row[0]).Index()
        let label = symbol.Length > 0 ? $"{symbol} = {Scale.Text(curve.Item.Key)}" : ""
        select new Series(label, [.. curve.Item.Select(dot)], Palette.Colours[curve.Index], stroke, marker);

    /// <summary>A panel for what separates curves that lie on each other.</summary>
    private static Chart Residuals(ChartAxis along, params Series[] series) =>
        new("", along, new("residual", Scale.Linear), series);

    private static Series Dots(string label, double[][] rows, Func<double[], Dot> dot, int colour, Marker marker) =>
        new(label, [.. rows.Select(dot)], Palette.Colours[colour], Stroke.None, marker);

    /// <summary>An entry of the legend that says what a kind of line stands for.</summary>
    private static Series Key(string label, Stroke stroke) => new(label, [], Palette.Grey, stroke);
}
