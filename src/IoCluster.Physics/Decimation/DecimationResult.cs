using IoCluster.Physics.Collocation;
using static System.FormattableString;

namespace IoCluster.Physics.Decimation;

/// <summary>A point solved by decimation, and judged by two coarser grids. A value that is not known is NaN.</summary>
internal sealed record DecimationResult(Status Status, string Message = "")
{
    /// <summary>The relative error of every time, and of the peak, in a point that is ok.</summary>
    private const double Tolerance = 1e-4;

    public double TauAlpha { get; init; } = double.NaN;

    /// <summary>The absolute error of τ_α.</summary>
    public double TauAlphaError { get; init; } = double.NaN;

    public double TauLast { get; init; } = double.NaN;

    public double TauInt { get; init; } = double.NaN;

    public double Plateau { get; init; } = double.NaN;

    public double Peak { get; init; } = double.NaN;

    public double PeakTime { get; init; } = double.NaN;

    /// <summary>The energy per spin, where the integration ended.</summary>
    public double Energy { get; init; } = double.NaN;

    /// <summary>The largest entry of F A − (C − 1)/T at any time.</summary>
    public double FdtResidual { get; init; } = double.NaN;

    public static DecimationResult Solve(FullEquations equations, DecimationSettings settings, Action? pulse = null)
    {
        DecimationResult result = OnThreeGrids(equations, settings, pulse);
        return result with
        {
            Status = Planting.StatusAt(equations.Model, equations.Temperature, result.Status),
            Message = Planting.MessageAt(equations.Model, equations.Temperature, result.Message),
        };
    }

    private static DecimationResult OnThreeGrids(FullEquations equations, DecimationSettings settings, Action? pulse)
    {
        DecimationRun fine = DecimationRun.Solve(equations, settings, pulse);
        var unstable = new DecimationResult(Status.Unstable)
        {
            Plateau = equations.Model.Plateau(equations.Temperature),
            FdtResidual = fine.Scheme.FdtResidual,
        };
        if (fine.Status == Status.Unstable)
        {
            string why = Invariant($"the self-check failed at t = {fine.Scheme.Time:g3}: use collocation");
            return unstable with { Message = why };
        }

        // A crossing just before the time limit may come just after it on a coarser grid.
        DecimationSettings longer = settings with { TimeLimit = 2 * settings.TimeLimit };
        DecimationRun half = DecimationRun.Solve(equations, longer, pulse, coarsening: 2);
        DecimationRun quarter = DecimationRun.Solve(equations, longer, pulse, coarsening: 4);
        if (half.Status == Status.Unstable || quarter.Status == Status.Unstable)
        {
            const string Why = "the self-check failed on the coarser grids that give the error: use collocation";
            return unstable with { Message = Why };
        }

        return unstable.Judged(equations, settings, fine, new Grids(fine.Readings, half.Readings, quarter.Readings));
    }

    private DecimationResult Judged(
        FullEquations equations, DecimationSettings settings, DecimationRun run, Grids grids)
    {
        Readings fine = run.Readings;
        double epsilon = equations.Model.Epsilon(equations.Temperature);
        bool frozen = Plateau >= settings.Threshold, hasAlpha = !frozen && fine.TauAlpha <= settings.TimeLimit;
        bool hasDecay = settings.UntilDecay && hasAlpha && run.HasCrossings;
        List<string> doubts = [];
        double Checked(string name, Func<Readings, double> reading, double rounding = 0, double unseen = 0)
        {
            double error = (Math.Max(grids.Error(reading), unseen) / Math.Abs(reading(fine))) + rounding;
            if (!(error <= Tolerance))
            {
                doubts.Add(Invariant($"{name} may be off by a relative {error:0.0e0}"));
            }

            return reading(fine);
        }

        // A defect acts as a stray force. It has the time τ to act, and a bottleneck magnifies it by at most 1/ε.
        double magnified = 1 + Math.Min(1 / NearestBottleneck(equations), fine.TauAlpha * equations.FastestRate);
        double rounding = 4 * Math.Max(run.Scheme.Defect, 1e-15) * magnified / (fine.Slope * fine.TauAlpha);
        double lostAtAlpha = LostSwing(equations, settings, fine.TauAlpha);
        double lostAtLast = LostSwing(equations, settings, fine.TauLast);
        double alphaBlur = lostAtAlpha > 0 ? lostAtAlpha / fine.Slope : 0;
        double lastBlur = lostAtLast > 0 ? lostAtLast / fine.LastSlope : 0;
        bool grazes = hasAlpha && fine.NearestMiss < Math.Max(grids.Error(r => r.NearestMiss), lostAtLast);
        bool hasPeak = run.HasPeak && equations.Gamma != 0;

        // Each value is NaN until it is found, and a time that never comes is infinite.
        DecimationResult values = this with { Energy = run.Scheme.Energy };
        if (hasAlpha)
        {
            double gridError = grids.Error(r => r.TauAlpha);
            double error = Math.Max(gridError, alphaBlur) + (rounding * fine.TauAlpha);
            values = values with
            {
                TauAlpha = Checked("tau_alpha", r => r.TauAlpha, rounding, alphaBlur),
                TauAlphaError = grazes || double.IsNaN(gridError) ? double.PositiveInfinity : error,
            };
        }
        else if (frozen)
        {
            double tauLast = settings.UntilDecay ? double.PositiveInfinity : double.NaN;
            values = values with { TauAlpha = double.PositiveInfinity, TauLast = tauLast };
        }

        if (hasDecay)
        {
            values = values with { TauLast = Checked("tau_last", r => r.TauLast, rounding, lastBlur) };
        }

        if (settings.UntilDecay && epsilon <= 0)
        {
            values = values with { TauInt = double.PositiveInfinity };
        }
        else if (hasDecay)
        {
            values = values with { TauInt = Checked("tau_int", r => r.TauInt, rounding) };
        }

        if (hasPeak)
        {
            double peak = Checked("c12_peak", r => r.Peak);
            values = values with { Peak = peak, PeakTime = Checked("t_peak", r => r.PeakTime) };
        }
        else if (equations.Gamma == 0)
        {
            values = values with { Peak = 0 };
        }

        if (grazes)
        {
            doubts.Add("a swing of C11 grazes the threshold, so a crossing may be missed or false");
        }

        if (hasPeak && fine.PeakLead < grids.Error(r => r.PeakLead))
        {
            doubts.Add("two humps of C12 are too close in height to tell which is the peak");
        }

        Status status = StatusOf(frozen, isFinished: hasAlpha && run.HasCrossings, isInDoubt: doubts.Count > 0);
        if (status == Status.Unfinished || run.Status == Status.Unfinished)
        {
            string limit = run.Scheme.Time >= settings.TimeLimit ? "time" : "work";
            double time = run.Scheme.Time;
            double c11 = run.Scheme.C().M11;
            doubts.Insert(0, Invariant($"the {limit} limit came at t = {time:g4}, with C11 = {c11:g4}"));
        }

        return values with { Status = status, Message = string.Join("; ", doubts) };
    }

    private static Status StatusOf(bool frozen, bool isFinished, bool isInDoubt)
    {
        if (frozen)
        {
            return Status.Frozen;
        }

        if (!isFinished)
        {
            return Status.Unfinished;
        }

        return isInDoubt ? Status.Inexact : Status.Ok;
    }

    /// <summary>The least |ε| of any maximum of h. In a mixture that need not be the one that sets T_d.</summary>
    private static double NearestBottleneck(FullEquations equations) =>
        equations.Model.Bottlenecks.ToArray().Min(bottleneck => Math.Abs(bottleneck.Epsilon(equations.Temperature)));

    /// <summary>
    /// The error of C₁₁ from the faint <see cref="Swing"/> of a term with p = 2. Once all three grids damp it away,
    /// they agree with each other and not with the equation.
    /// </summary>
    private static double LostSwing(FullEquations equations, DecimationSettings settings, double time)
    {
        var equation = new ReducedEquation(equations.Model, equations.Temperature, equations.Gamma);
        double phase = equation.SwingFrequency * time;
        if (!(phase > 0))
        {
            return 0;
        }

        // Backward differences err by θ³/3 in a step of θ radians. At most the swing is off by twice its height, and
        // what is left of it can double the slope that turns this error into a time.
        double step = 2 * phase / settings.GridSize;
        return Math.Min(4, phase * step * step / 3) * equation.SwingHeight(time);
    }

    /// <summary>The readings on grids of M, M/2 and M/4 points.</summary>
    private sealed record Grids(Readings Fine, Readings Half, Readings Quarter)
    {
        /// <summary>
        /// Halving the step divides the error by 3 to 4, so the last change is twice the error or more. It can vanish
        /// by accident where the error changes sign, which is why the change before it counts too.
        /// </summary>
        public double Error(Func<Readings, double> reading) =>
            Math.Max(Math.Abs(reading(Fine) - reading(Half)), Math.Abs(reading(Half) - reading(Quarter)) / 4);
    }
}
