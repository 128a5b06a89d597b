using MathNet.Numerics;

namespace IoCluster.Physics.Simulation;

/// <summary>Which index tuples the Hamiltonian sums over.</summary>
internal enum CouplingKind
{
    /// <summary>All of them, repeats included, each with variance 1/(2N^(p−1)).</summary>
    Isotropic,

    /// <summary>i₁ &lt; … &lt; i_p, each with variance p!/(2N^(p−1)).</summary>
    Distinct,
}

/// <summary>
/// The random landscapes of one model and size, at one temperature. H is a sum of independent terms, and a term's
/// weight multiplies the variance of its couplings.
/// </summary>
internal sealed record Landscape(Mixture Model, int N, double Temperature, CouplingKind Kind)
{
    /// <summary>The couplings of a higher power would not fit in memory at any N worth simulating.</summary>
    public const int HighestPower = 4;

    /// <summary>Minus the energy per spin of the ground state at infinite N, for p = 2, 3 and 4.</summary>
    private static readonly double[] GroundDepths = [1, 1.172, 1.269];

    public IEnumerable<int> Powers => Model.Terms.Select(term => term.Power);

    /// <summary>The powers as they are typed, such as 3+4.</summary>
    public string Name => string.Join('+', Powers);

    /// <summary>The highest power.</summary>
    public int Degree => Model.Terms[^1].Power;

    /// <summary>f′(1)/f(1), which is p for a pure model.</summary>
    public double MeanPower => Model.Derivative(1) / Model.Value(1);

    /// <summary>Whether some term is even, so that a valley has a mirror image, or a trace of one.</summary>
    public bool HasMirrorImages => Model.Terms.Any(term => term.Power % 2 == 0);

    /// <summary>Whether some term is odd, so that a finite system has a preferred direction.</summary>
    public bool HasPreferredDirection => Powers.Any(power => power % 2 == 1);

    /// <summary>√(a + b), where a and b are the weights of the terms.</summary>
    public double Strength => Blend(_ => 1);

    /// <summary>μ in the ground state. For a mixture it is rough.</summary>
    public double GroundStiffness => Blend(power => power * GroundDepths[power - 2]);

    /// <summary>
    /// J, the unit of energy and of rate by which the step is chosen and judged. It is √(a + b), so that it follows the
    /// scaling of the model. Where the weights are so small that the noise moves the spins faster, it is T, up to 1.
    /// </summary>
    public double Scale => Math.Max(Strength, Math.Min(Temperature, 1));

    /// <summary>
    /// μ = T + f′(1)/T, the mean curvature of the landscape and so the typical rate of the fastest motion. That is the
    /// liquid's, and holds until it would exceed the ground state's.
    /// </summary>
    public double Stiffness => Temperature + Math.Min(Model.Derivative(1) / Temperature, GroundStiffness);

    /// <summary>
    /// The energy per spin of a planted start, −f(1)/T. Each copy also feels the other's planting, which adds about
    /// ⟨f(q)⟩ to f(1). That is left out.
    /// </summary>
    public double Energy => -EffectiveModel.Value(1) / Temperature;

    /// <summary>The model of infinite N that this one acts like.</summary>
    public Mixture EffectiveModel => new([.. Model.Terms.Select(term => (term.Power, EffectiveWeight(term)))]);

    /// <summary>
    /// A temperature or a rate of the mixture, roughly, from those of the pure models. Independent terms add their
    /// variances, so it is √(Σ weight · x²). For a pure model of weight 1 that is x to the last bit.
    /// </summary>
    public double Blend(Func<int, double> ofPurePower) =>
        Math.Sqrt(Model.Terms.Sum(term => term.Weight * ofPurePower(term.Power) * ofPurePower(term.Power)));

    /// <summary>
    /// How much two copies with the overlap q share a valley. That is q itself, or q² if valleys have mirror images,
    /// since the mean of q is then 0 whatever the copies do.
    /// </summary>
    public double Alignment(double overlap) => HasMirrorImages ? overlap * overlap : overlap;

    /// <summary>
    /// Draws both copies uniformly on the sphere, and then couplings under which they are in equilibrium: a J of
    /// variance v has the mean (v/T) σ_{i₁}…σ_{i_p} from each copy.
    /// </summary>
    public void Plant(SeededRandom random, Spins spins, IReadOnlyList<Couplings> terms, Action pulse)
    {
        spins.PlaceAnywhere(random);
        foreach (Couplings couplings in terms)
        {
            DrawAround(spins, random, couplings, pulse);
        }
    }

    /// <summary>Draws one term of the model's own, quenched couplings: each J has the mean 0.</summary>
    public void Draw(SeededRandom random, Couplings couplings, Action pulse) =>
        DrawAround(new Spins(N), random, couplings, pulse);

    /// <summary>Distinct couplings weaken a term by Π (N − j)/(N + 2j), with j from 0 to p − 1.</summary>
    private double EffectiveWeight(Term term)
    {
        double share = 1;
        if (Kind == CouplingKind.Distinct)
        {
            for (int j = 0; j < term.Power; j++)
            {
                share = share * (N - j) / (N + (2 * j));
            }
        }

        // The smallest weights must not round to 0.
        return Math.Max(double.Epsilon, term.Weight * share);
    }

    /// <summary>Draws a J for each sorted tuple of indices, in the order in which the couplings number them.</summary>
    private void DrawAround(Spins spins, SeededRandom random, Couplings couplings, Action pulse)
    {
        // A sorted tuple stands for all of its orderings, so its variance is that of one, 1/(2N^(p−1)), times their
        // number. That is p! if no index repeats, and an index that comes r times divides it by r!.
        int p = couplings.P;
        double weight = Model.Terms.Single(term => term.Power == p).Weight;
        double powerOfN = Enumerable.Repeat((double)N, p - 1).Aggregate((a, b) => a * b);
        double distinctVariance = weight * SpecialFunctions.Factorial(p) / (2 * powerOfN);
        int row;
        int column;
        for (row = 0; row < N; row++)
        {
            column = 0;
            Choose(remaining: p - 1, last: row, repeats: 1, distinctVariance, spins.First[row], spins.Second[row]);
        }

        // Chooses the remaining indices, none of them above the last one chosen, which has come so many times so far.
        // "First" and "second" are each copy's product of the spins that have been chosen.
        void Choose(int remaining, int last, int repeats, double variance, double first, double second)
        {
            if (remaining == 0)
            {
                double mean = variance / Temperature * (first + second);
                couplings.At(row, column) = (float)((Math.Sqrt(variance) * random.NextGaussian()) + mean);
                column++;
                return;
            }

            pulse();
            for (int i = 0; i < last; i++)
            {
                Choose(remaining - 1, i, repeats: 1, variance, first * spins.First[i], second * spins.Second[i]);
            }

            // The last index may also come once more. Among distinct couplings such a J is 0.
            double repeated = Kind == CouplingKind.Distinct ? 0 : variance / (repeats + 1);
            Choose(remaining - 1, last, repeats + 1, repeated, first * spins.First[last], second * spins.Second[last]);
        }
    }
}
