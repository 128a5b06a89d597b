using System.Globalization;
using CsCheck;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Input;

public class AxisTextTests
{
    [Theory]
    [InlineData("0.613", "0.613")]
    [InlineData("0.8..1.0:0.1", "0.8 0.9 1")]
    [InlineData("0..0.4:0.1", "0 0.1 0.2 0.3 0.4")]
    [InlineData("0..1:0.3", "0 0.3 0.6 0.9")]
    [InlineData("-2..2:1", "-2 -1 0 1 2")]
    [InlineData("1..0:0.5", "1 0.5 0")]
    [InlineData("1..-1:-1", "1 0 -1")]
    [InlineData("2..2:1", "2")]
    [InlineData("1e-30..3e-30:1e-30", "1e-30 2e-30 3e-30")]
    [InlineData("lin:-0.3..0.6:4", "-0.3 0 0.3 0.6")]
    [InlineData("lin:0..1:4", "0 0.333333333333 0.666666666667 1")]
    [InlineData("LOG:1e-2..1e2:5", "0.01 0.1 1 10 100")]
    [InlineData("log:-8..-1:4", "-8 -4 -2 -1")]
    [InlineData("0, 1, log:2..200:3", "0 1 2 20 200")]
    [InlineData("3,1,2,1.0,1e0,3", "3 1 2")]
    [InlineData("-0, 0, 0e5", "0")]
    [InlineData(" 1E-3 , .5,+2 , 3. ", "0.001 0.5 2 3")]
    [InlineData("−2.4, 1e−3", "-2.4 0.001")]
    [InlineData("0 .. 1 : .5", "0 0.5 1")]
    [InlineData("[0.6, 0.7]", "0.6 0.7")]
    public void An_axis_is_read_as_meant(string text, string values) =>
        Assert.Equal(values, string.Join(' ', AxisText.Parse(text).Select(Numbers.Format)));

    [Fact]
    public void A_whole_axis_needs_no_step() => Assert.Equal([3, 4, 5], AxisText.Parse("3..5", whole: true));

    [Fact]
    public void Minus_zero_is_zero() => Assert.False(double.IsNegative(AxisText.Parse("-0")[0]));

    [Theory]
    [InlineData("0:0.1:2.4", "0..2.4:0.1")]
    [InlineData("0:2.4:0.1", "0..2.4:0.1")]
    [InlineData("0:5", "FROM..TO:STEP")]
    [InlineData("", "empty")]
    [InlineData("1,,2", "missing")]
    [InlineData("0..1", "no step")]
    [InlineData("0..1:0", "cannot be 0")]
    [InlineData("0..1:-0.1", "negative")]
    [InlineData("1...5:1", "two dots")]
    [InlineData("log:0..10:5", "cannot reach or cross 0")]
    [InlineData("log:-1..10:5", "cannot reach or cross 0")]
    [InlineData("lin:0..1:0.1", "number of values")]
    [InlineData("lin:0..1:1", "number of values")]
    [InlineData("NaN", "not a finite number")]
    [InlineData("1e999", "not a finite number")]
    [InlineData("1e-999", "too small")]
    [InlineData("1,05", "decimal comma")]
    [InlineData("0..1:1e-6", "1000001 values")]
    [InlineData("0..1:1e-50", "limit is 1000000")]
    [InlineData("lin:0..1:1e18", "limit is 1000000")]
    [InlineData("1..9e5:1,1..9e5:1,1..9e5:1", "limit is 1000000")]
    public void A_bad_axis_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => AxisText.Parse(text)).Message);

    [Fact]
    public void A_range_is_what_decimal_arithmetic_gives() =>
        Gen.Select(Gen.Int[-5000, 5000], Gen.Int[1, 999], Gen.Int[0, 60], Gen.Byte[0, 8]).Sample(
            (start, stride, steps, places) =>
            {
                decimal unit = new(1, 0, 0, false, places);
                decimal end = (start + (steps * stride)) * unit;
                string text = string.Create(CultureInfo.InvariantCulture, $"{start * unit}..{end}:{stride * unit}");
                IEnumerable<string> typed = Enumerable.Range(0, steps + 1)
                    .Select(i => ((start + (i * stride)) * unit).ToString(CultureInfo.InvariantCulture));
                IEnumerable<double> expected = typed.Select(value => double.Parse(value, CultureInfo.InvariantCulture));
                Assert.Equal(expected, AxisText.Parse(text));
            },
            seed: "0N0XIzNsQ0O2",
            iter: 500,
            threads: 1);

    [Fact]
    public void Any_double_is_written_so_that_it_reads_back_exactly()
    {
        var random = new Random(1);
        double AnyBits() => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue));
        Assert.All(
            Enumerable.Range(0, 5000).Select(_ => AnyBits()).Where(double.IsFinite),
            value => Assert.Equal(value, Numbers.Parse(Numbers.Format(value))));
    }

    [Fact]
    public void Any_text_gives_finite_values_or_a_refusal()
    {
        string[] seeds = ["0..2.4:0.1", "0, 1, log:2..200:21", "lin:-1e3..1e3:11", "0:0.1:2.4", "1e-3..2e-3:1e-4"];
        var random = new Random(2);
        for (int i = 0; i < 10_000; i++)
        {
            string text = Mutations.Of(seeds[i % seeds.Length], random);
            bool whole = i % 2 == 0;
            Exception? error = Record.Exception(() => Assert.True(AxisText.Parse(text, whole).All(double.IsFinite)));
            Assert.True(error is null or InputException, $"{text}: {error}");
        }
    }

    [Theory]
    [InlineData("500M", 500L << 20)]
    [InlineData("8 GB", 8L << 30)]
    [InlineData("1.5GiB", 3L << 29)]
    public void Memory_is_read_with_its_unit(string text, long bytes) => Assert.Equal(bytes, Sizes.Parse(text));

    [Theory]
    [InlineData("8")]
    [InlineData("-1G")]
    [InlineData("1,5G")]
    public void Memory_that_is_not_plain_is_refused(string text) =>
        Assert.Throws<InputException>(() => Sizes.Parse(text));
}
