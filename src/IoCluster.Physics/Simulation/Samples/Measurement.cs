namespace IoCluster.Physics.Simulation;

/// <summary>The three functions of time that a simulation measures, in the order in which they are stored.</summary>
internal enum Component
{
    /// <summary>The mean of C₁₁ and C₂₂.</summary>
    C11,
    C12,
    C21,
}

/// <summary>
/// The averages of one sample up to one horizon, or their mean over samples: the energy, its drift, and then each
/// component at every lag. Journals hold this layout.
/// </summary>
internal readonly record struct Measurement(ReadOnlyMemory<double> Values, double TimeStep)
{
    public const int EnergyPlace = 0;
    public const int DriftPlace = 1;
    public const int FirstCurvePlace = 2;

    private const int Components = 3;

    /// <summary>A cubic goes through so many lags.</summary>
    private const int CubicLags = 4;

    public double Energy => Values.Span[EnergyPlace];

    /// <summary>The shift of the energy per spin that the integrator's own errors have caused.</summary>
    public double Drift => Values.Span[DriftPlace];

    /// <summary>σ₁·σ₂/N. Its mean is also the level on which every component ends.</summary>
    public double Overlap => this[Component.C12, 0];

    public int LagCount => (Values.Length - FirstCurvePlace) / Components;

    public double this[Component component, int lag] =>
        Values.Span[FirstCurvePlace + ((int)component * LagCount) + lag];

    public static int Length(int lagCount) => FirstCurvePlace + (Components * lagCount);

    public double Time(int lag) => Schedule.Lag(lag) * TimeStep;

    /// <summary>
    /// A component at any time, from the cubic through the four nearest lags. It is NaN outside the lags.
    /// </summary>
    public double At(Component component, double time)
    {
        if (!(time >= 0 && time <= Time(LagCount - 1)))
        {
            return double.NaN;
        }

        // Lagrange's formula, with two lags on either side of the time where there are so many.
        int before = Schedule.LagIndex((long)(time / TimeStep));
        int first = Math.Clamp(before - 1, 0, LagCount - CubicLags);
        int end = first + CubicLags;
        double sum = 0;
        for (int lag = first; lag < end; lag++)
        {
            double weight = 1;
            for (int other = first; other < end; other++)
            {
                if (other != lag)
                {
                    weight *= (time - Time(other)) / (Time(lag) - Time(other));
                }
            }

            sum += weight * this[component, lag];
        }

        return sum;
    }

    /// <summary>
    /// The first time at which C₁₁ falls to a level below 1, or NaN if it stays above it at every lag.
    /// </summary>
    public double Crossing(double level)
    {
        for (int lag = 1; lag < LagCount; lag++)
        {
            if (this[Component.C11, lag] <= level)
            {
                Measurement curves = this;
                bool HasFallen(double time) => !(curves.At(Component.C11, time) > level);
                return Bracket.FirstPassed(HasFallen, Time(lag - 1), Time(lag));
            }
        }

        return double.NaN;
    }

    /// <summary>The slope of a component between a lag and the next.</summary>
    public double Slope(Component component, int lag) =>
        (this[component, lag + 1] - this[component, lag]) / (Time(lag + 1) - Time(lag));
}
