namespace IoCluster.Sweeps.Grids;

/// <summary>The ways to take one value from each of several lists.</summary>
internal static class Combinations
{
    /// <summary>Every one of them, with the last list fastest. They are made only as they are asked for.</summary>
    public static IEnumerable<double[]> Of(IEnumerable<IEnumerable<double>> lists)
    {
        static double[] Append(double[] earlier, double value) => [.. earlier, value];
        IEnumerable<double[]> combinations = [[]];
        foreach (IEnumerable<double> values in lists)
        {
            combinations = combinations.SelectMany(_ => values, Append);
        }

        return combinations;
    }

    /// <summary>How many there are, for lists of these lengths.</summary>
    public static long Count(IEnumerable<int> lengths) =>
        lengths.Aggregate(1L, (product, length) => checked(product * length));
}
