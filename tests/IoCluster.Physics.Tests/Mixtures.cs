namespace IoCluster.Physics.Tests;

/// <summary>Random mixtures over the whole range, drawn more often where they are hard.</summary>
internal static class Mixtures
{
    public static Mixture OfRow(IReadOnlyDictionary<string, double> row) =>
        new(((int)row["p"], row["a"]), ((int)row["s"], row["b"]));

    public static Mixture Any(Random random)
    {
        (int Power, double Weight)[] terms = Shape(random);
        double largest = terms.Max(term => term.Weight);
        double unit = random.Next(3) == 0 ? random.LogUniform(1e-3, 1000) : 1;
        return new Mixture(terms.Select(term => (term.Power, term.Weight * unit / largest)));
    }

    /// <summary>A T that is often just above or below the closing of one of the model's bottlenecks.</summary>
    public static double Temperature(Random random, Mixture model)
    {
        double closing = model.Bottlenecks[random.Next(model.Bottlenecks.Length)].Temperature;
        double temperature = random.Next(10) switch
        {
            0 => random.LogUniform(0.01, 1000),
            1 or 2 => closing * (1 - random.LogUniform(1e-8, 0.9)),
            3 or 4 or 5 => closing * (1 + random.LogUniform(1e-8, 1e-2)),
            _ => closing * (1 + random.LogUniform(3e-3, 30)),
        };
        return Math.Clamp(temperature, 0.01, 1000);
    }

    /// <summary>A threshold that is often close to the plateau or to a bottleneck.</summary>
    public static double Threshold(Random random, Mixture model, double temperature)
    {
        double plateau = model.Plateau(temperature);
        double bottleneck = model.Bottlenecks[random.Next(model.Bottlenecks.Length)].Overlap;
        double threshold = random.Next(5) switch
        {
            0 => plateau + ((1 - plateau) * random.LogUniform(plateau > 0 ? 1e-8 : 1e-2, 1)),
            1 => plateau + ((1 - plateau) * random.LogUniform(1e-3, 1)),
            2 => bottleneck + (random.Sign() * random.LogUniform(1e-4, 0.3)),
            _ => plateau + ((1 - plateau) * random.NextDouble()),
        };
        return Math.Clamp(threshold, 0.01, 0.99);
    }

    private static (int Power, double Weight)[] Shape(Random random)
    {
        int Higher() => random.Next(3, random.Next(2) == 0 ? 5 : 50);
        int p = random.Next(5) < 2 ? 2 : Higher();
        int s = random.Next(p + 1, random.Next(2) == 0 ? Math.Min(p + 4, 51) : 51);
        double nearOne = 1 + (random.Sign() * random.LogUniform(1e-8, 0.3));
        return random.Next(12) switch
        {
            // A weight near 0.
            0 => [(p, 1), (s, random.LogUniform(1e-12, 1e-2))],
            1 => [(p, random.LogUniform(1e-12, 1e-2)), (s, 1)],

            // Two maxima of h, about equally high.
            2 or 3 => Balanced(random.Next(2, 4), random.Next(14, 51), nearOne),
            4 => Balanced(2, random.Next(4, 14), nearOne),

            // F12 where its continuous transition turns into a jump, and λ is near 1.
            5 => [(2, 1), (3, nearOne * 2 / 3)],

            // A user's own polynomial.
            6 => [.. Enumerable.Range(0, random.Next(3, 7)).Select(_ => AnyTerm(random))],
            _ => [(p, 1), (s, random.LogUniform(1e-2, 1e2))],
        };
    }

    private static (int Power, double Weight) AnyTerm(Random random) =>
        ((int)random.LogUniform(2, 51), random.LogUniform(1e-2, 1));

    /// <summary>
    /// Near the weight at which the transition jumps from the plateau of one power to that of the other.
    /// </summary>
    private static (int Power, double Weight)[] Balanced(int p, int s, double factor)
    {
        double between = p == 2 ? 1e-9 : 0.72;
        double low = 1e-3;
        double high = 1e3;
        for (int halving = 0; halving < 36; halving++)
        {
            double weight = Math.Sqrt(low * high);
            bool isUpper = new Mixture((p, 1), (s, weight)).CriticalPlateau > between;
            low = isUpper ? low : weight;
            high = isUpper ? weight : high;
        }

        return [(p, 1), (s, low * factor)];
    }
}
