using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Decimation;

/// <summary>What is read off C₁₁ and C₁₂ while they are integrated. A time that has not come yet is NaN.</summary>
internal sealed class Readings(double threshold)
{
    private Matrix2 _before = Matrix2.Identity;
    private double _timeBefore;

    /// <summary>1 while C₁₁ rises, and −1 while it falls.</summary>
    private double _direction = -1;

    public double TauAlpha { get; private set; } = double.NaN;

    /// <summary>|C₁₁′| at τ_α.</summary>
    public double Slope { get; private set; } = double.NaN;

    public double TauLast { get; private set; } = double.NaN;

    /// <summary>|C₁₁′| at τ_last.</summary>
    public double LastSlope { get; private set; } = double.NaN;

    /// <summary>∫ C₁₁ dt so far.</summary>
    public double TauInt { get; private set; }

    /// <summary>
    /// The least distance between the threshold and a turning point of C₁₁: the error that would add or lose a
    /// crossing.
    /// </summary>
    public double NearestMiss { get; private set; } = 1;

    /// <summary>The extremum of C₁₂ with the largest modulus.</summary>
    public double Peak { get; private set; }

    public double PeakTime { get; private set; } = double.NaN;

    /// <summary>By how much the peak beats the next highest: the error that would make that one the peak.</summary>
    public double PeakLead { get; private set; }

    /// <summary>Whether |C₁₂| is on its way to another extremum.</summary>
    public bool Growing { get; private set; } = true;

    /// <summary>The lowest C₁₁ so far.</summary>
    public double Lowest { get; private set; } = 1;

    /// <summary>Takes in the scheme's newest step.</summary>
    public void Add(DecimationScheme scheme)
    {
        Matrix2 c = scheme.C();
        Matrix2 change = c - _before;

        // Simpson's rule, since the integral of an oscillating C₁₁ nearly cancels.
        TauInt += (scheme.Time - _timeBefore) * (_before.M11 + (4 * scheme.C(-0.5).M11) + c.M11) / 6;
        Lowest = Math.Min(Lowest, c.M11);
        if ((_before.M11 > threshold) != (c.M11 > threshold))
        {
            Cross(scheme, change.M11);
        }

        if (change.M11 * _direction < 0)
        {
            double atTurn = scheme.C(Vertex(scheme, matrix => matrix.M11)).M11;
            NearestMiss = Math.Min(NearestMiss, Math.Abs(atTurn - threshold));
            _direction = -_direction;
        }

        bool growing = Math.Sign(change.M12) == Math.Sign(_before.M12) || _before.M12 == 0;
        if (Growing && !growing)
        {
            Turn(scheme);
        }

        Growing = growing;
        _before = c;
        _timeBefore = scheme.Time;
    }

    /// <summary>Where the parabola through the last three points turns, in steps from the newest.</summary>
    private static double Vertex(DecimationScheme scheme, Func<Matrix2, double> entry)
    {
        double first = entry(scheme.C(-2));
        double middle = entry(scheme.C(-1));
        double last = entry(scheme.C());
        double curvature = first - (2 * middle) + last;
        return curvature == 0 ? -1 : Math.Clamp(-1 + ((first - last) / (2 * curvature)), -2, 0);
    }

    private void Cross(DecimationScheme scheme, double change)
    {
        // The cubic may miss the point before by rounding, so the bracket reaches a little beyond it.
        double Excess(double at) => scheme.C(at).M11 - threshold;
        double steps = Brent.TryFindRoot(Excess, -1.001, 0, 1e-12, 100, out double root) ? root : -0.5;
        TauLast = scheme.Time + (steps * scheme.Step);
        LastSlope = Math.Abs(change) / scheme.Step;
        if (double.IsNaN(TauAlpha))
        {
            TauAlpha = TauLast;
            Slope = LastSlope;
        }
    }

    private void Turn(DecimationScheme scheme)
    {
        double steps = Vertex(scheme, matrix => matrix.M12);
        double extremum = scheme.C(steps).M12;
        double gain = Math.Abs(extremum) - Math.Abs(Peak);
        if (gain > 0)
        {
            Peak = extremum;
            PeakTime = scheme.Time + (steps * scheme.Step);
            PeakLead = gain;
        }
        else
        {
            PeakLead = Math.Min(PeakLead, -gain);
        }
    }
}
