using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Decimation;

/// <summary>Tells when an integration has gone so far that nothing to come can change its readings.</summary>
internal sealed class DecayWatch(
    FullEquations equations, DecimationSettings settings, DecimationScheme scheme, Readings readings)
{
    /// <summary>The share of τ_int that may be left in the tail.</summary>
    private const double Tail = 1e-7;

    private readonly double _plateau = equations.Model.Plateau(equations.Temperature);
    private readonly bool _isErgodic = equations.Temperature > equations.Model.DynamicalTemperature;

    private readonly bool _canRevive =
        new ReducedEquation(equations.Model, equations.Temperature, equations.Gamma).CanRevive(settings.Threshold);

    /// <summary>The last time at which C was not quiet. It stays 0 unless beats can revive C.</summary>
    private double _loudUntil;

    /// <summary>
    /// From p = 5 a second hump of C₁₂ comes with the α-relaxation. A mixture can have one on its way to a plateau.
    /// </summary>
    private bool CanHumpAgain
    {
        get
        {
            ReadOnlySpan<Term> terms = equations.Model.TermSpan;
            return terms.Length > 1 || (_isErgodic && terms[0].Power >= 5);
        }
    }

    /// <summary>Takes in the scheme's newest step.</summary>
    public void NoteStep()
    {
        if (_canRevive && !IsQuiet())
        {
            _loudUntil = scheme.Time;
        }
    }

    public bool CrossingsAreKnown()
    {
        bool isFrozen = _plateau >= settings.Threshold;
        if (isFrozen)
        {
            return true;
        }

        bool hasAlpha = !double.IsNaN(readings.TauAlpha);
        return hasAlpha && (!settings.UntilDecay || HasDecayed());
    }

    public bool PeakIsKnown()
    {
        if (equations.Gamma == 0)
        {
            return true;
        }

        if (readings.Growing)
        {
            return false;
        }

        bool isPastHumps = readings.Lowest <= _plateau + ((1 - _plateau) / Math.E);
        return (isPastHumps || !CanHumpAgain) && NoSwingCanTopThePeak();
    }

    /// <summary>Whether τ_last and τ_int are final. At and below T_d the latter is infinite anyway.</summary>
    private bool HasDecayed()
    {
        bool staysQuiet = IsQuiet() && scheme.Time >= ReducedEquation.LongestBeat * _loudUntil;
        bool hasIntegral = !_isErgodic || Envelope() * scheme.Time < Tail * Math.Abs(readings.TauInt);
        return staysQuiet && hasIntegral;
    }

    /// <summary>
    /// A peak above 1/2 is a swing of an oscillation. For odd p the memory pushes the swings off centre, so that one
    /// within the next period can be higher.
    /// </summary>
    private bool NoSwingCanTopThePeak()
    {
        double peak = Math.Abs(readings.Peak);
        double periodsSince = (scheme.Time - readings.PeakTime) * equations.Temperature * equations.Drift / Math.Tau;
        return peak <= 0.5 || Envelope() < peak / 2 || periodsSince > 1.25;
    }

    /// <summary>Whether what is left of the decay is too small to reach the threshold.</summary>
    private bool IsQuiet() => Envelope() < (settings.Threshold - _plateau) / 2;

    /// <summary>The amplitude of what is left of the decay, in C₁₁ and the cross correlations together.</summary>
    private double Envelope()
    {
        Matrix2 c = scheme.C();
        return double.Hypot(c.M11 - _plateau, Math.Max(Math.Abs(c.M12), Math.Abs(c.M21)));
    }
}
