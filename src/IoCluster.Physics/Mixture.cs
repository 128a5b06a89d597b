using IoCluster.Physics.Statics;
using static System.FormattableString;

namespace IoCluster.Physics;

/// <summary>One term of a <see cref="Mixture"/>: the interactions among so many spins, and their variance.</summary>
/// <param name="Power">The spins in each interaction, from 2 to 50.</param>
/// <param name="Weight">From 0 to 10⁶. The pure model has 1.</param>
public readonly record struct Term(int Power, double Weight);

/// <summary>
/// A spherical model, given by the covariance of its energy: f(q) = ½ Σ weight·q^power. Nothing in it depends on γ.
/// It never changes, and two with the same f are equal however they were written.
/// </summary>
public sealed class Mixture : IEquatable<Mixture>
{
    /// <summary>
    /// At this weight T_d is about the highest T that can be solved. Larger weights are only another unit of energy.
    /// </summary>
    private const double LargestWeight = 1e6;

    private static readonly Mixture?[] PureModels = new Mixture?[PSpin.MaxP + 1];

    private readonly Term[] _terms;
    private readonly Bottleneck[] _bottlenecks;
    private readonly Bottleneck _highest;

    /// <summary>It is found at first use, and is 0 until then.</summary>
    private double _staticTemperature;

    /// <summary>The model with these terms. 3+4 is <c>new Mixture((3, 1), (4, 1))</c>.</summary>
    /// <param name="terms">In any order. Those of one power are added up.</param>
    /// <exception cref="ArgumentOutOfRangeException">A power or a weight is outside its range.</exception>
    /// <exception cref="ArgumentException">No weight is above 0.</exception>
    public Mixture(params IEnumerable<(int Power, double Weight)> terms)
    {
        _terms = Collect(terms);
        _bottlenecks = Bottleneck.AllOf(_terms);

        // Of two that are equally high, C stops at the one that it meets first.
        _highest = _bottlenecks.Aggregate((best, next) => next.Temperature >= best.Temperature ? next : best);
    }

    /// <summary>The terms whose weight is not 0, by rising power.</summary>
    public IReadOnlyList<Term> Terms => field ??= _terms.AsReadOnly();

    /// <summary>
    /// T_d, at and below which C₁₁ keeps a plateau for ever. T_d² is the maximum of h(q) = (1−q) f′(q)/q. It is the
    /// same double on every machine.
    /// </summary>
    public double DynamicalTemperature => _highest.Temperature;

    /// <summary>The plateau at T_d. It is 0 if the transition is continuous, which takes a term of power 2.</summary>
    public double CriticalPlateau => _highest.Overlap;

    /// <summary>
    /// T_s, below which the dynamical equation describes couplings with a planted state, and not the equilibrium of the
    /// random model. T_s² is the maximum of f(q)/(−q − ln(1−q)). It is never above T_d.
    /// </summary>
    public double StaticTemperature
    {
        get
        {
            if (_staticTemperature == 0)
            {
                _staticTemperature = StaticTransition.TemperatureOf(this);
            }

            return _staticTemperature;
        }
    }

    /// <summary>The exponents of the transition at T_d.</summary>
    public CriticalExponents Exponents => field ??= new(Lambda(_highest), isContinuous: CriticalPlateau == 0);

    internal ReadOnlySpan<Term> TermSpan => _terms;

    /// <summary>The local maxima of h, by rising q.</summary>
    internal ReadOnlySpan<Bottleneck> Bottlenecks => _bottlenecks;

    /// <summary>The pure p-spin, f(q) = q^p/2.</summary>
    /// <exception cref="ArgumentOutOfRangeException">p is not from 2 to 50.</exception>
    public static Mixture Pure(int p)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(p, PSpin.MinP);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(p, PSpin.MaxP);
        return PureModels[p] ??= new Mixture((p, 1));
    }

    /// <summary>f(q).</summary>
    public double Value(double q) => Derivative(q, order: 0);

    /// <summary>f′(q), or a higher derivative. In their loops the solvers sum the terms themselves.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The order is negative.</exception>
    public double Derivative(double q, int order = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        double sum = 0;
        foreach ((int power, double weight) in _terms)
        {
            if (power < order)
            {
                continue;
            }

            double factor = weight / 2;
            for (int i = 0; i < order; i++)
            {
                factor *= power - i;
            }

            sum += factor * Powers.Raise(q, power - order);
        }

        return sum;
    }

    /// <summary>ε = T/T_d − 1.</summary>
    public double Epsilon(double temperature) => _highest.Epsilon(temperature);

    /// <summary>T = T_d (1 + ε).</summary>
    public double Temperature(double epsilon) =>
        Math.FusedMultiplyAdd(DynamicalTemperature, epsilon, DynamicalTemperature);

    /// <summary>The limit of C₁₁: 0 above T_d, and otherwise the largest root q of h(q) = T².</summary>
    public double Plateau(double temperature)
    {
        // C comes down from 1, and stops before the first bottleneck that is closed.
        for (int i = _bottlenecks.Length - 1; i >= 0; i--)
        {
            if (!(temperature > _bottlenecks[i].Temperature))
            {
                return _bottlenecks[i].Plateau(_terms, temperature);
            }
        }

        return 0;
    }

    /// <inheritdoc/>
    public bool Equals(Mixture? other) => other is not null && _terms.SequenceEqual(other._terms);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Mixture);

    /// <inheritdoc/>
    public override int GetHashCode() => _terms.Aggregate(0, HashCode.Combine);

    /// <summary>The formula, such as "(q^3 + 0.5 q^4)/2".</summary>
    public override string ToString()
    {
        static string Text(Term term) =>
            term.Weight == 1 ? Invariant($"q^{term.Power}") : Invariant($"{term.Weight} q^{term.Power}");
        return $"({string.Join(" + ", _terms.Select(Text))})/2";
    }

    /// <summary>λ = f‴(q) (1−q)³/(2T²), at the q and the T at which a bottleneck closes.</summary>
    internal double Lambda(in Bottleneck bottleneck)
    {
        double drop = 1 - bottleneck.Overlap;
        double squared = bottleneck.Temperature * bottleneck.Temperature;
        return Derivative(bottleneck.Overlap, order: 3) * drop * drop * drop / (2 * squared);
    }

    private static Term[] Collect(IEnumerable<(int Power, double Weight)> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        var weights = new SortedDictionary<int, double>();
        foreach ((int power, double weight) in terms)
        {
            // A power of 1 is a field. C then has another limit, and the equation that is solved here does not hold.
            PSpinOptions.InRange(power, PSpin.MinP, PSpin.MaxP, nameof(Term.Power));
            PSpinOptions.InRange(weight, 0, LargestWeight, nameof(Term.Weight));
            if (weight > 0)
            {
                weights[power] = weights.GetValueOrDefault(power) + weight;
            }
        }

        if (weights.Count == 0)
        {
            throw new ArgumentException("At least one weight must be above 0.", nameof(terms));
        }

        return [.. weights.Select(pair => new Term(pair.Key, pair.Value))];
    }
}
