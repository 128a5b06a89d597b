using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Tests.Grids;

public class MarksTests
{
    [Fact]
    public void Marks_agree_with_a_plain_array()
    {
        const long Offset = 1L << 40;
        var random = new Random(1);
        var marks = new Marks();
        bool[] plain = new bool[70_000];
        for (int step = 0; step < 2000; step++)
        {
            int first = random.Next(60_000);
            int end = Math.Min(first + (int)Math.Pow(2, 16 * random.NextDouble()), 69_000);
            bool value = random.Next(3) > 0;
            marks.Set(new Stretch(Offset + first, Offset + end), value);
            plain.AsSpan(first..end).Fill(value);
            int probe = random.Next(69_000);
            marks[Offset + probe] = plain[probe] = random.Next(2) == 0;

            probe = random.Next(69_000);
            Assert.Equal(plain[probe], marks[Offset + probe]);
            Assert.Equal(Offset + Array.IndexOf(plain, false, probe), marks.NextUnmarked(Offset + probe));
            Assert.Equal(plain.AsSpan().Count(true), marks.Count);

            Stretch window = Stretch.Of(Offset + probe, random.Next(1000));
            long[] marked = [.. window.Numbers().Where(number => plain[number - Offset])];
            Assert.Equal(marked.Length, marks.CountIn(window));
            Assert.True(marked.SequenceEqual(marks.Marked(window).SelectMany(stretch => stretch.Numbers())));
            IEnumerable<long> unmarked = window.Numbers().Except(marked);
            Assert.True(unmarked.SequenceEqual(marks.Unmarked(window).SelectMany(gap => gap.Numbers())));
        }
    }
}
