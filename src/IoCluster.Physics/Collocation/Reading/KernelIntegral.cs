using IoCluster.Physics.Statics;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// τ_int = ∫₀^∞ C₁₁ dt above T_d, by the sum rule ∫C = (A⁻¹ + ∫K/T)/T. With K = a C + rest, where a is the weight of
/// q² in f, that is
/// <code>τ_int = (T (A⁻¹)₁₁ + ∫ rest dt) / (T² − a).</code>
/// The rest dies out sooner than C, and the swings of C itself, which nearly cancel, need not be summed at all.
/// </summary>
internal unsafe struct KernelIntegral
{
    /// <summary>The error of the mean of k on a panel, per unit of its tail squared over its spread.</summary>
    private const double MeanErrorPerTail = 0.1;

    /// <summary>
    /// Within this many times its noise, C counts as 0. Rounding may hold it there, and the integral would never end.
    /// </summary>
    private const double Floor = 100;

    /// <summary>
    /// The integral of that rest so far, the error that finer panels would reduce, and the one they would not.
    /// </summary>
    private double _sum, _error, _rounding;

    /// <summary>The same integral, weighted with the relative error of the time at which each part was added.</summary>
    private double _drifted;

    /// <summary>Whether τ_int is finite, and has an integral in it.</summary>
    public static bool IsNeeded(in ReducedEquation equation) => equation.Epsilon > 0 && equation.P > 2;

    /// <summary>τ_int from the integral so far.</summary>
    public readonly double Time(in ReducedEquation equation) =>
        Gain(equation) * ((equation.Temperature * equation.Coupling.InverseAt(0, 0)) + _sum);

    /// <summary>The relative errors of τ_int, as those of a crossing at t = 1.</summary>
    public readonly Crossing Errors(in ReducedEquation equation)
    {
        if (equation.Epsilon <= 0)
        {
            return new Crossing(1, 0, 0);
        }

        double perSum = Math.Abs(Gain(equation) / Time(equation));
        double error = (_error + Math.Abs(_drifted)) * perSum;
        double rounding = (_rounding * perSum) + Lingering.RoundingOfTimes(equation, level: 0);
        return new Crossing(1, error, rounding);
    }

    /// <summary>Adds a panel, on which C is within the envelope.</summary>
    public void Add(in ReducedEquation equation, Panel* panel, double envelope)
    {
        double more = panel->Width * MeanOfRest(equation, panel->Cell);
        _sum += more;
        _drifted += more * panel->Drift;
        _rounding += panel->Width * (Rest(equation, envelope + panel->Noise) - Rest(equation, envelope));

        // The nodes integrate exactly up to degree 15, and the coefficients fall as far again after the last one. At
        // even p and large γ the swings of K cancel, and leave little more than this error.
        ref Series kernel = ref panel->Kernel.E11.Series;
        double tail = Math.Max(0, kernel.Tail - panel->Noise);
        if (tail > 0)
        {
            _error += panel->Width * equation.KernelChange(MeanErrorPerTail * tail * tail / kernel.Spread);
        }
    }

    /// <summary>
    /// Whether what comes after this panel can still matter. In the end K falls at a rate well above 1/t, so t·K is
    /// more than the integral that is still to come.
    /// </summary>
    public readonly bool IsOpen(in ReducedEquation equation, Panel* panel, double envelope, double tolerance)
    {
        double toCome = panel->End * Rest(equation, envelope) * Gain(equation);
        return envelope > Floor * panel->Noise && toCome > 10 * tolerance * Math.Abs(Time(equation));
    }

    /// <summary>What τ_int gains for each unit of the integral.</summary>
    private static double Gain(in ReducedEquation equation) =>
        1 / Math.FusedMultiplyAdd(equation.Temperature, equation.Temperature, -equation.LinearWeight);

    /// <summary>
    /// The mean of the rest over a cell and over the copies. It is formed from C and not from k, which has lost the
    /// digits of a small K. Near T_d the long times would magnify that loss.
    /// </summary>
    private static double MeanOfRest(in ReducedEquation equation, Cell* cell)
    {
        double sum = 0;
        for (int copy = 0; copy < equation.Copies; copy++)
        {
            // A copy shares its entry of the diagonal with the one that is as far from the other end.
            var g = (double*)&cell->G[Math.Min(copy, equation.Copies - 1 - copy)].E11;
            for (int node = 0; node < Samples.Count; node++)
            {
                double weightInMean = Tables.Instance.ValueMoments[node][0];
                sum += weightInMean * Rest(equation, equation.Shift + g[node]);
            }
        }

        return sum / equation.Copies;
    }

    /// <summary>f′(C) without its linear term.</summary>
    private static double Rest(in ReducedEquation equation, double c)
    {
        double sum = 0;
        foreach ((int power, double weight) in equation.Model.TermSpan)
        {
            sum += power == 2 ? 0 : weight * power / 2 * Powers.Raise(c, power - 1);
        }

        return sum;
    }
}
