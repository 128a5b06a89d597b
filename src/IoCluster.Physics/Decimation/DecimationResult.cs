using static System.FormattableString;

namespace IoCluster.Physics.Decimation;

/// <summary>A point solved by decimation, and judged by two coarser grids. A value that is not known is NaN.</summary>
internal sealed record DecimationResult(Status Status, string Message = "")
{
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
        DecimationResult Unstable(string why) => new(Status.Unstable, $"the self-check failed {why}: use collocation")
        {
            Plateau = equations.Model.Plateau(equations.Temperature),
            FdtResidual = fine.Scheme.FdtResidual,
        };

        if (fine.Status == Status.Unstable)
        {
            return Unstable(Invariant($"at t = {fine.Scheme.Time:g3}"));
        }

        // A crossing just before the time limit may come just after it on a coarser grid.
        DecimationSettings longer = settings with { TimeLimit = 2 * settings.TimeLimit };
        DecimationRun half = DecimationRun.Solve(equations, longer, pulse, coarsening: 2);
        DecimationRun quarter = DecimationRun.Solve(equations, longer, pulse, coarsening: 4);
        if (half.Status == Status.Unstable || quarter.Status == Status.Unstable)
        {
            return Unstable("on the coarser grids that give the error");
        }

        return new GridComparison(equations, settings, fine, half.Readings, quarter.Readings).Judge();
    }
}
