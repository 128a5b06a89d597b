using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Fits;

/// <summary>What is to be fitted.</summary>
internal sealed record FitRequest(Asymptote Asymptote)
{
    /// <summary>A column or a product. By default it is the time against ε, and the speed-up against γ.</summary>
    public string? Column { get; init; }

    /// <summary>The exponent, if it is known.</summary>
    public double? Exponent { get; init; }

    /// <summary>Only rows in this range are looked at.</summary>
    public (double From, double To)? Window { get; init; }

    /// <summary>The ends of a window may have been cut to six digits.</summary>
    public bool Admits(double coordinate)
    {
        if (Window is not { } window)
        {
            return true;
        }

        return coordinate >= window.From * (1 - 1e-6) && coordinate <= window.To * (1 + 1e-6);
    }
}

/// <summary>The fit of one curve of a sweep.</summary>
/// <param name="Key">Its value of each of <see cref="SweepFits.Keys"/>.</param>
/// <param name="Law">What was found.</param>
/// <param name="LeftOut">How many rows of each status could not be used.</param>
internal sealed record CurveFit(double[] Key, ScalingLaw Law, IReadOnlyDictionary<Status, long> LeftOut);

/// <summary>The power law of every curve of a sweep.</summary>
/// <param name="Asymptote">Where the laws hold.</param>
/// <param name="Column">What was fitted.</param>
/// <param name="Keys">The axes that tell the curves apart.</param>
/// <param name="Curves">In the order of their keys.</param>
internal sealed record SweepFits(Asymptote Asymptote, string Column, string[] Keys, IReadOnlyList<CurveFit> Curves)
{
    /// <summary>The settings that are not the default, such as a threshold, in words.</summary>
    public required string Settings { get; init; }

    public static SweepFits Of(SweepSlice view, FitRequest request, CancellationToken cancellation = default)
    {
        Asymptote asymptote = request.Asymptote;
        if (asymptote.IsAtZero && view.CriticalScale is null)
        {
            throw new InputException("only the pspin model has a critical temperature: try another --kind");
        }

        bool wantsSpeedup = !asymptote.IsAtZero && view.Columns.Contains(Baseline.Speedup);
        string column = request.Column ?? (wantsSpeedup ? Baseline.Speedup : view.Solver.MainColumn);
        var reader = new CurveReader(view, request, column);
        double Crossover(double[] key)
        {
            if (!asymptote.IsAtZero)
            {
                return double.PositiveInfinity;
            }

            double[] point = view.PointAt([.. reader.Keys.Zip(key)]);
            IEnumerable<double> ofColumns = reader.Columns.Select(name => view.Solver.Crossover(point, name));
            return ofColumns.Append(double.PositiveInfinity).Min();
        }

        // A solver serves one thread at a time, so it is asked before the fits are shared out.
        (double[] Key, CurveRows Rows, double Crossover)[] curves =
            [.. reader.ReadAll(cancellation).Select(curve => (curve.Key, curve.Value, Crossover(curve.Key)))];
        IEnumerable<CurveFit> fits =
            from curve in curves.AsParallel().AsOrdered().WithCancellation(cancellation)
            select new CurveFit(curve.Key, LawOf(curve.Rows, request, curve.Crossover), curve.Rows.LeftOut);
        return new(asymptote, view.FormulaOf(column).Name, reader.Keys, [.. fits])
        {
            Settings = Labels.Settings([view.Setup]),
        };
    }

    /// <summary>The law of the curve with this key. A curve that has no rows has none.</summary>
    public ScalingLaw At(double[] key) =>
        Curves.FirstOrDefault(curve => curve.Key.SequenceEqual(key))?.Law ?? new ScalingLaw();

    private static ScalingLaw LawOf(CurveRows curve, FitRequest request, double crossover)
    {
        Datum[] rows = curve.Rows();

        // No range is advised if every row was left out, since a frozen temperature is frozen at any γ.
        if (rows.Length == 0 && curve.LeftOut.Count > 0 && !request.Asymptote.IsAtZero)
        {
            return new ScalingLaw { Reason = "no row has a value that can be used" };
        }

        ScalingLaw law = ScalingFit.Of(request.Asymptote, rows, request.Exponent, crossover);

        // The range to add may be there already, with rows that could not be used or that lie outside the window.
        bool needsRows = law.RangeToAdd.From > 0;
        if (needsRows && curve.LacksItsNearestRow)
        {
            return law with { Reason = $"{law.Reason}, and nearer ones were left out: see their status and message" };
        }

        return needsRows && request.Window is not null ? law with { Reason = $"within --window, {law.Reason}" } : law;
    }
}
