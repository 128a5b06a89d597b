using IoCluster.Physics.Collocation;
using static System.FormattableString;

namespace IoCluster.Physics.Decimation;

/// <summary>
/// Judges the values on the grid of M points by those on grids of M/2 and M/4, and collects the doubts about them.
/// </summary>
internal sealed class GridComparison(
    FullEquations equations, DecimationSettings settings, DecimationRun finest, Readings half, Readings quarter)
{
    /// <summary>The relative error of every time, and of the peak, in a point that is ok.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>A defect that comes out smaller than this does so by chance, and counts as this.</summary>
    private const double LeastDefect = 1e-15;

    private readonly Readings _fine = finest.Readings;
    private readonly double _plateau = equations.Model.Plateau(equations.Temperature);
    private readonly List<string> _doubts = [];

    private bool IsFrozen => _plateau >= settings.Threshold;

    private bool HasAlpha => !IsFrozen && _fine.TauAlpha <= settings.TimeLimit;

    private bool HasAllTimes => HasAlpha && finest.HasCrossings;

    private bool HasPeak => finest.HasPeak && equations.Gamma != 0;

    /// <summary>Whether C₁₁ turns so near the threshold that a crossing may be missed or false.</summary>
    private bool Grazes => _fine.NearestMiss < Math.Max(GridError(r => r.NearestMiss), LostSwing(_fine.TauLast));

    /// <summary>Each value is NaN unless it was found, and a time that never comes is infinite.</summary>
    public DecimationResult Judge()
    {
        double tauAlpha = TauAlpha();
        double tauLast = TauLast();
        double tauInt = TauInt();
        double peak = Peak();
        double peakTime = HasPeak ? Checked("t_peak", r => r.PeakTime) : double.NaN;
        if (HasAlpha && Grazes)
        {
            _doubts.Add("a swing of C11 grazes the threshold, so a crossing may be missed or false");
        }

        if (HasPeak && _fine.PeakLead < GridError(r => r.PeakLead))
        {
            _doubts.Add("two humps of C12 are too close in height to tell which is the peak");
        }

        Status status = StatusOfValues();
        if (status == Status.Unfinished || finest.Status == Status.Unfinished)
        {
            _doubts.Insert(0, WhyItStopped());
        }

        return new DecimationResult(status, string.Join("; ", _doubts))
        {
            TauAlpha = tauAlpha,
            TauAlphaError = HasAlpha ? TauAlphaError() : double.NaN,
            TauLast = tauLast,
            TauInt = tauInt,
            Plateau = _plateau,
            Peak = peak,
            PeakTime = peakTime,
            Energy = finest.Scheme.Energy,
            FdtResidual = finest.Scheme.FdtResidual,
        };
    }

    private double TauAlpha()
    {
        if (IsFrozen)
        {
            return double.PositiveInfinity;
        }

        double bySwing = ShiftBySwing(_fine.TauAlpha, _fine.Slope);
        return HasAlpha ? Checked("tau_alpha", r => r.TauAlpha, Rounding(), bySwing) : double.NaN;
    }

    private double TauAlphaError()
    {
        double byGrid = GridError(r => r.TauAlpha);
        if (Grazes || double.IsNaN(byGrid))
        {
            return double.PositiveInfinity;
        }

        return Math.Max(byGrid, ShiftBySwing(_fine.TauAlpha, _fine.Slope)) + (Rounding() * _fine.TauAlpha);
    }

    private double TauLast()
    {
        if (!settings.UntilDecay)
        {
            return double.NaN;
        }

        if (IsFrozen)
        {
            return double.PositiveInfinity;
        }

        double bySwing = ShiftBySwing(_fine.TauLast, _fine.LastSlope);
        return HasAllTimes ? Checked("tau_last", r => r.TauLast, Rounding(), bySwing) : double.NaN;
    }

    private double TauInt()
    {
        if (!settings.UntilDecay)
        {
            return double.NaN;
        }

        if (equations.Model.Epsilon(equations.Temperature) <= 0)
        {
            return double.PositiveInfinity;
        }

        return HasAllTimes ? Checked("tau_int", r => r.TauInt, Rounding()) : double.NaN;
    }

    private double Peak()
    {
        if (equations.Gamma == 0)
        {
            return 0;
        }

        return HasPeak ? Checked("c12_peak", r => r.Peak) : double.NaN;
    }

    private Status StatusOfValues()
    {
        if (IsFrozen)
        {
            return Status.Frozen;
        }

        if (!HasAllTimes)
        {
            return Status.Unfinished;
        }

        return _doubts.Count > 0 ? Status.Inexact : Status.Ok;
    }

    private string WhyItStopped()
    {
        double time = finest.Scheme.Time;
        string limit = time >= settings.TimeLimit ? "time" : "work";
        return Invariant($"the {limit} limit came at t = {time:g4}, with C11 = {finest.Scheme.C().M11:g4}");
    }

    /// <summary>A reading on the finest grid. If it is not within the tolerance, that is added to the doubts.</summary>
    /// <param name="name">Its column.</param>
    /// <param name="reading">Which reading.</param>
    /// <param name="rounding">Its relative error from rounding.</param>
    /// <param name="unseen">An absolute error that all three grids may share.</param>
    private double Checked(string name, Func<Readings, double> reading, double rounding = 0, double unseen = 0)
    {
        double value = reading(_fine);
        double error = (Math.Max(GridError(reading), unseen) / Math.Abs(value)) + rounding;
        if (!(error <= Tolerance))
        {
            _doubts.Add(Invariant($"{name} may be off by a relative {error:0.0e0}"));
        }

        return value;
    }

    /// <summary>
    /// Halving the step divides the error by 3 to 4, so the last change is twice the error or more. It can vanish by
    /// accident where the error changes sign, which is why the change before it counts too.
    /// </summary>
    private double GridError(Func<Readings, double> reading)
    {
        double lastChange = Math.Abs(reading(_fine) - reading(half));
        double changeBefore = Math.Abs(reading(half) - reading(quarter));
        return Math.Max(lastChange, changeBefore / 4);
    }

    /// <summary>
    /// The relative error of a time from the scheme's defect, which acts as a stray force on C. That has the time τ_α
    /// to act, and a bottleneck magnifies it by at most 1/ε. In a mixture the narrowest need not be the one of T_d.
    /// </summary>
    private double Rounding()
    {
        double narrowest = equations.Model.Bottlenecks.ToArray().Min(b => Math.Abs(b.Epsilon(equations.Temperature)));
        double magnified = 1 + Math.Min(1 / narrowest, _fine.TauAlpha * equations.FastestRate);
        double errorInC = 4 * Math.Max(finest.Scheme.Defect, LeastDefect) * magnified;
        return errorInC / (_fine.Slope * _fine.TauAlpha);
    }

    /// <summary>How far a lost swing can move a crossing at this time, where C₁₁ has this slope.</summary>
    private double ShiftBySwing(double time, double slope)
    {
        double lost = LostSwing(time);
        return lost > 0 ? lost / slope : 0;
    }

    /// <summary>
    /// The error of C₁₁ from the faint <see cref="Swing"/> of a term with p = 2. Once all three grids damp it away,
    /// they agree with each other and not with the equation.
    /// </summary>
    private double LostSwing(double time)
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
}
