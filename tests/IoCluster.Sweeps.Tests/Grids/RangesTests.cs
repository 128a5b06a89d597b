using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Tests.Grids;

public class RangesTests
{
    [Fact]
    public void Ranges_agree_with_plain_sets()
    {
        var random = new Random(3);
        Stretch Any() => Stretch.Of(random.Next(60), random.Next(12));
        Stretch[] Some() => [.. Enumerable.Range(0, random.Next(6)).Select(_ => Any())];
        static long[] SetOf(Stretch[] some) => [.. some.SelectMany(stretch => stretch.Numbers()).Distinct().Order()];
        for (int trial = 0; trial < 2000; trial++)
        {
            Stretch[][] typed = [Some(), Some()];
            Ranges[] ranges = Array.ConvertAll(typed, Ranges.Of);
            long[][] sets = Array.ConvertAll(typed, SetOf);
            int count = random.Next(20);

            Assert.Equal(sets[0].Length, ranges[0].Count);
            Assert.Equal(sets[0].Union(sets[1]).Order(), ranges[0].Union(ranges[1]).Numbers());
            Assert.Equal(sets[0].Intersect(sets[1]), ranges[0].Intersect(ranges[1]).Numbers());
            Assert.Equal(sets[0].Except(sets[1]), ranges[0].Except(ranges[1]).Numbers());
            Assert.Equal(sets[0].Take(count), ranges[0].Take(count).Numbers());
        }
    }
}
