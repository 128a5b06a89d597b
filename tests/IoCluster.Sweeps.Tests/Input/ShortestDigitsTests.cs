using System.Globalization;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Tests.Input;

/// <summary>The runtime's own spelling is the second method.</summary>
public class ShortestDigitsTests
{
    private const int Count = 500_000;

    [Fact]
    public void Any_bits_are_spelled_as_by_the_runtime() =>
        AssertAsTheRuntime(random => BitConverter.Int64BitsToDouble(random.NextInt64()));

    [Fact]
    public void Numbers_of_everyday_size_are_spelled_as_by_the_runtime() =>
        AssertAsTheRuntime(random => Math.Pow(10, (36 * random.NextDouble()) - 18));

    [Fact]
    public void Typed_numbers_and_their_neighbours_are_spelled_as_by_the_runtime() => AssertAsTheRuntime(random =>
    {
        long digits = random.NextInt64(1, (long)Math.Pow(10, random.Next(1, 18)));
        return Nudged(double.Parse($"{digits}e{random.Next(-34, 17)}", CultureInfo.InvariantCulture), random);
    });

    [Fact]
    public void Numbers_with_few_bits_which_give_ties_are_spelled_as_by_the_runtime() => AssertAsTheRuntime(random =>
        Nudged(Math.ScaleB(random.NextInt64(1, 1L << random.Next(1, 54)), random.Next(-100, 10)), random));

    [Fact]
    public void The_numbers_of_a_table_take_the_fast_way()
    {
        double[] usual = [3, 0.613, -2.4, 12103.742567891234, 3.888515235124108e-05, 1e-11, 9e14];

        Assert.All(usual, value => Assert.NotEqual(0, ShortestDigits.Write(value, new byte[Numbers.MaxLength])));
    }

    private static double Nudged(double value, Random random) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) + random.Next(-1, 2));

    private static void AssertAsTheRuntime(Func<Random, double> draw)
    {
        var random = new Random(1);
        foreach (double size in Enumerable.Range(0, Count).Select(_ => draw(random)).Where(double.IsFinite))
        {
            double value = random.Next(2) == 0 ? size : -size;
            Assert.Equal(value.ToString(CultureInfo.InvariantCulture).Replace('E', 'e'), Numbers.Format(value));
        }
    }
}
