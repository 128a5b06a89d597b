using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// The axes p, s, a and b of f(q) = (a q^p + b q^s)/2, and the way from a point to that function. They are the first
/// four axes of every solver that has them.
/// </summary>
internal static class MixtureAxes
{
    /// <summary>How many they are, and so the place of a solver's first axis of its own.</summary>
    public const int Count = 4;

    private const int PPlace = 0, SPlace = 1, APlace = 2, BPlace = 3;
    private const string SName = "s", AName = "a", BName = "b";

    /// <summary>This is more than the values that a map has of a weight. It must be a power of 2.</summary>
    private const int ModelsKept = 4096;

    private static readonly Bounds Weights = new(0, 1000);

    /// <summary>
    /// A cache of mixed models, each at the place that its hash gives, since finding a model's T_d is slow. An entry is
    /// only ever replaced whole, so threads share the cache without a lock.
    /// </summary>
    private static readonly Known?[] MixedModels = new Known?[ModelsKept];

    /// <summary>p, s, a and b, for a solver that takes every power.</summary>
    public static IReadOnlyList<Axis> All { get; } = UpTo(PSpin.MaxP);

    /// <summary>T, or ε in its place, which is measured from the T_d of the point's own model.</summary>
    public static Axis Temperature { get; } = Standard.Temperature with
    {
        Alternative = new(
            "epsilon",
            "T/T_d - 1, in place of --T",
            DependsOn: [Standard.P.Name, SName, AName, BName],
            ToAxis: (point, epsilon) => Of(point).Temperature(epsilon),
            FromAxis: (point, temperature) => Of(point).Epsilon(temperature))
        {
            Origin = "T_d",
        },
    };

    /// <summary>p, s, a and b, for a solver that takes no power above this one.</summary>
    public static Axis[] UpTo(int highestPower) =>
    [
        Standard.P with
        {
            Meaning = "spins in each interaction; 3+4 stands for --p 3 --s 4",
            Bounds = new(PSpin.MinP, highestPower, Whole: true),
        },
        new(SName, "the second power of a mixed model", new(PSpin.MinP, highestPower, Whole: true))
        {
            WhenAbsent = Axis.NoneWord,
            AddedTo = Standard.P.Name,
            Pairing = new(Standard.P.Name, FaultOfPowers),
            Spellings = Spellings,
        },
        Weight(AName, "the weight of q^p in a mixed model"),
        Weight(BName, "the weight of q^s in a mixed model") with
        {
            IsIdleAtZero = true,
            Pairing = new(AName, FaultOfWeights),
        },
    ];

    /// <summary>The first four coordinates of a pure model.</summary>
    public static double[] Pure(int p) => [p, Axis.None, 1, 1];

    /// <summary>The model of a point. It is cheap enough to be asked for at every step of a search.</summary>
    public static Mixture Of(ReadOnlySpan<double> point)
    {
        int p = (int)point[PPlace];
        if (point[SPlace] == Axis.None)
        {
            return Mixture.Pure(p);
        }

        var terms = new Terms(p, (int)point[SPlace], point[APlace], point[BPlace]);
        int place = HashCode.Combine(terms.P, terms.S, terms.A, terms.B) & (ModelsKept - 1);
        if (MixedModels[place] is { } known && known.Terms == terms)
        {
            return known.Model;
        }

        var model = new Mixture((terms.P, terms.A), (terms.S, terms.B));
        MixedModels[place] = new Known(terms, model);
        return model;
    }

    /// <summary>The model, T and γ of a point whose last two axes are those.</summary>
    public static (Mixture Model, double Temperature, double Gamma) Read(ReadOnlySpan<double> point) =>
        (Model: Of(point), Temperature: point[^2], Gamma: point[^1]);

    private static Axis Weight(string name, string meaning) =>
        new(name, meaning, Weights) { Default = "1", WhenAbsent = "1", Needs = SName, IsRefined = true };

    private static string? FaultOfPowers(double p, double s)
    {
        if (s == Axis.None || s > p)
        {
            return null;
        }

        return $"s = {Numbers.Format(s)} is not above p = {Numbers.Format(p)}: "
            + "a mixed model names its lower power first";
    }

    private static string? FaultOfWeights(double a, double b) =>
        a == 0 && b == 0 ? "a and b are both 0, which leaves no interaction" : null;

    /// <summary>A model of one term can be written with no s, or with any other power at weight 0.</summary>
    private static IEnumerable<double[]> Spellings(double[] point)
    {
        bool hasS = point[SPlace] != Axis.None;
        bool hasTwoTerms = hasS && point[APlace] != 0 && point[BPlace] != 0;
        if (hasTwoTerms)
        {
            yield break;
        }

        bool isSecondTerm = hasS && point[APlace] == 0;
        int power = (int)point[isSecondTerm ? SPlace : PPlace];
        double weight = point[isSecondTerm ? BPlace : APlace];
        double[] rest = point[Count..];
        if (weight == 1)
        {
            yield return [.. Pure(power), .. rest];
        }

        for (int lower = PSpin.MinP; lower < power; lower++)
        {
            yield return [lower, power, 0, weight, .. rest];
        }

        for (int higher = power + 1; higher <= PSpin.MaxP; higher++)
        {
            yield return [power, higher, weight, 0, .. rest];
        }
    }

    private readonly record struct Terms(int P, int S, double A, double B);

    private sealed record Known(Terms Terms, Mixture Model);
}
