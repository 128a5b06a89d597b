namespace IoCluster.Physics.Statics;

/// <summary>
/// A local maximum of h(q) = (1−q) f′(q)/q. What drives a slow C down past q is T² − h(q), so C lingers here when T is
/// a little above the bottleneck's own temperature, and cannot pass at or below it.
/// </summary>
/// <param name="Overlap">The q of the maximum.</param>
/// <param name="Temperature">√h there, rounded once. All else takes this double as exact.</param>
/// <param name="End">The q up to which h falls from there.</param>
internal readonly record struct Bottleneck(double Overlap, double Temperature, double End)
{
    /// <summary>Newton's method takes under ten steps. This many halvings would reach any root.</summary>
    private const int MostSteps = 120;

    /// <summary>Those of a model, by rising q. There is at least one.</summary>
    public static Bottleneck[] AllOf(Term[] terms)
    {
        // Only the ratios of the weights matter here. The unit is an even power of two, so that neither it nor its
        // square root costs a digit.
        int unit = Math.ILogB(terms.Max(term => term.Weight)) & ~1;
        Term[] scaled = [.. terms.Select(term => term with { Weight = Math.ScaleB(term.Weight, -unit) })];
        var slope = new SparsePolynomial(scaled.SelectMany(SlopeTerms));

        // From the first maximum on, maxima and minima take turns. The last minimum is h(1) = 0.
        List<double> turns = [.. slope.SignChanges(), 1];
        if (!slope.StartsPositive)
        {
            turns.Insert(0, 0);
        }

        double TemperatureAt(double q) => Math.ScaleB(Height(scaled, q).Sqrt(), unit / 2);
        return [.. turns.Chunk(2).Select(pair => new Bottleneck(pair[0], TemperatureAt(pair[0]), pair[1]))];
    }

    /// <summary>h(q).</summary>
    public static Twofold Height(ReadOnlySpan<Term> terms, double q)
    {
        Twofold sum = 0;
        foreach ((int power, double weight) in terms)
        {
            sum += (Twofold)weight * (power / 2.0) * Powers.Raise<Twofold>(q, power - 2);
        }

        return ((Twofold)1 - q) * sum;
    }

    /// <summary>How far a temperature is above its own, as a share of that.</summary>
    public double Epsilon(double temperature) => (temperature - Temperature) / Temperature;

    /// <summary>The root of h(q) = T² beyond it, at a T at which it is closed and every later one is open.</summary>
    public double Plateau(ReadOnlySpan<Term> terms, double temperature)
    {
        if (temperature == Temperature)
        {
            return Overlap;
        }

        // T² is measured down from the top, so that the root leaves the maximum exactly at the rounded temperature.
        Twofold belowTop = ((Twofold)Temperature * Temperature) - ((Twofold)temperature * temperature);
        Twofold level = Height(terms, Overlap) - belowTop;
        double low = Overlap;
        double high = End;

        // This guess leaves the maximum like a square root, and reaches the end at T = 0.
        double q = low + ((high - low) * Math.Sqrt(belowTop.Rounded / (Temperature * Temperature)));

        // Newton's method, with a bisection whenever it would leave the bracket.
        for (int step = 0; step < MostSteps; step++)
        {
            double excess = (Height(terms, q) - level).Rounded;
            double next = q - (excess / Slope(terms, q));
            if (next == q || double.IsNaN(excess))
            {
                break;
            }

            low = excess > 0 ? q : low;
            high = excess > 0 ? high : q;
            bool staysInside = next > low && next < high;
            q = staysInside ? next : (low + high) / 2;
            if (q == low || q == high)
            {
                break;
            }
        }

        return q;
    }

    /// <summary>h′(q).</summary>
    public static double Slope(ReadOnlySpan<Term> terms, double q)
    {
        double sum = 0;
        foreach ((int power, double weight) in terms)
        {
            double rising = power == 2 ? 0 : (power - 2) * Powers.Raise(q, power - 3) * (1 - q);
            sum += weight * power / 2 * (rising - Powers.Raise(q, power - 2));
        }

        return sum;
    }

    /// <summary>The two powers that a term of f gives to 2h′.</summary>
    private static (int Power, double Factor)[] SlopeTerms(Term term) =>
    [
        (term.Power - 3, term.Weight * (term.Power * (term.Power - 2))),
        (term.Power - 2, -term.Weight * (term.Power * (term.Power - 1))),
    ];
}
