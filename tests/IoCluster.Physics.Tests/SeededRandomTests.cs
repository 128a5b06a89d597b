using MathNet.Numerics.Distributions;

namespace IoCluster.Physics.Tests;

public class SeededRandomTests
{
    [Fact]
    public void The_bits_are_those_of_xoshiro256_plus_plus()
    {
        // From the state (1, 2, 3, 4) by hand: rotl(1 + 4, 23) + 1, and then from (7, 0, 2¹⁸ + 2, 6 · 2⁴⁵).
        ulong[] words = [1, 2, 3, 4];
        using var state = new BinaryReader(new MemoryStream([.. words.SelectMany(BitConverter.GetBytes)]));
        var random = new SeededRandom(state);
        Assert.Equal([(5UL << 23) + 1, (7UL << 23) + (6 << 4) + 7], new[] { random.NextBits(), random.NextBits() });
    }

    [Fact]
    public void The_stream_that_stored_samples_rest_on_has_not_changed()
    {
        var random = new SeededRandom(1, 3, 128, 0);
        long digest = 0;
        for (int i = 0; i < 100_000; i++)
        {
            digest = (31 * digest) + BitConverter.DoubleToInt64Bits(random.NextGaussian() + random.NextUniform());
        }

        Assert.Equal(3691774736428545609, digest);
    }

    [Fact]
    public void Tuples_that_differ_give_different_streams()
    {
        double[][] keys = [[], [0], [0, 0], [1], [1, 0], [0, 1], [1, 2], [2, 1], [1e15], [1e15 - 1], [-1]];
        Assert.Distinct(keys.Select(key => new SeededRandom(key).NextBits()));
        Assert.Equal(new SeededRandom(0.0).NextBits(), new SeededRandom(-0.0).NextBits());
    }

    [Fact]
    public void Gaussians_follow_the_normal_law_into_the_tails()
    {
        const int Draws = 10_000_000, Bins = 38;
        const double Width = 0.25;
        var random = new SeededRandom(7);
        int[] counts = new int[Bins];
        for (int i = 0; i < Draws; i++)
        {
            counts[Math.Clamp((int)Math.Floor(random.NextGaussian() / Width) + (Bins / 2), 0, Bins - 1)]++;
        }

        static double Below(int bin) => bin switch
        {
            0 => 0,
            Bins => 1,
            _ => Normal.CDF(0, 1, (bin - (Bins / 2)) * Width),
        };
        Assert.All(counts, (count, bin) =>
        {
            double expected = Draws * (Below(bin + 1) - Below(bin));
            Assert.Equal(expected, count, 4 * Math.Sqrt(expected));
        });
    }

    [Fact]
    public void Uniform_draws_fill_the_interval_evenly()
    {
        var random = new SeededRandom(8);
        int Tenth() => (int)Math.Floor(10 * random.NextUniform());
        var counts = Enumerable.Range(0, 100_000).CountBy(_ => Tenth()).ToDictionary();
        Assert.Equal(Enumerable.Range(0, 10), counts.Keys.Order());
        Assert.All(counts.Values, count => Assert.Equal(10_000, count, 400.0));
    }
}
