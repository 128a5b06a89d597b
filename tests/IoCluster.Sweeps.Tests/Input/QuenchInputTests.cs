using IoCluster.Models;
using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Input;

/// <summary>Which protocol the options of a quench describe, and which they refuse. FILE stands for a table.</summary>
public sealed class QuenchInputTests : IDisposable
{
    private const string Falling = "t,gamma\n0,4\n2,0";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--T 0 --gamma 3", "", "0 0 3", "0 0 0")]
    [InlineData("--T 1 --T-end 0.2 --gamma 3 --t-max 5", "", "0 1 3; 5 0.2 3", "0 1 0; 5 0.2 0")]
    [InlineData("--T 1 --gamma-end 2 --t-ramp 7", "", "0 1 0; 7 1 2", "0 1 0")]
    [InlineData("--T 1 --protocol FILE", Falling, "0 1 4; 2 1 0", "0 1 0")]
    [InlineData("--gamma 3 --protocol FILE", "T;t\r\n0,5;0\r\n0,25;2", "0 0.5 3; 2 0.25 3", "0 0.5 0; 2 0.25 0")]
    [InlineData("--protocol FILE", "# γ T t\n1 2 0\n3 0 4", "0 2 1; 4 0 3", "0 2 0; 4 0 0")]
    [InlineData("--points FILE --t-max 9", "T,gamma_end\n1,2", "0 1 0; 9 1 2", "0 1 0")]
    [InlineData("--points FILE", "T0,T_end,t_ramp,T,gamma\ninf,,,1,2", "0 1 2", "0 1 0")]
    public void A_point_has_its_protocol_and_its_baseline_has_no_gamma_at_any_time(
        string options, string table, string corners, string baseline)
    {
        Sweep sweep = From(options, table);
        long row = sweep.Points.Rows.First;

        Assert.Equal(corners, Corners(sweep, row));
        Assert.Equal(baseline, Corners(sweep, sweep.Points.BaselineOf(row)));
    }

    [Theory]
    [InlineData("--T 0 --T0 1,0.6,2", "", "T0 = 0.6 is not above T_d = 0.6123724357")]
    [InlineData("--T 0 --T0 0.7 --p 3+4 --b 0,1", "", "T0 = 0.7 is not above T_d = 0.80516592")]
    [InlineData("--T 0 --T0 1 --p 2", "", "T0 = 1 is not above T_d = 1")]
    [InlineData("--T 0 --gamma 101", "", "from -100 to 100")]
    [InlineData("--T inf", "", "not a finite number")]
    [InlineData("--gamma 1", "", "--T (temperature) is missing")]
    [InlineData("--T none", "", "T has no value, and no --protocol gives it")]
    [InlineData("--T 0 --t-ramp 5", "", "goes with --T-end or --gamma-end")]
    [InlineData("--T 0 --copies 3", "", "quench/collocation does not use it")]
    [InlineData("--T 0 --gamma 0 --protocol FILE", Falling, "the protocol gives gamma")]
    [InlineData("--T 0 --T-end 1 --protocol FILE", Falling, "a ramp cannot go with --protocol")]
    [InlineData("--T 0 --protocol FILE", "t,gamma\n0,1\n2,2\n2,3", "line 4: the times must rise, but t = 2 follows")]
    [InlineData("--T 0 --protocol FILE", "t,gamma\n0,1\n2,", "line 3, column 2 (gamma): a number is missing")]
    [InlineData("--protocol FILE", "t,T\n0,1\n2,-1", "line 3, column 2 (T): -1 is not allowed")]
    [InlineData("--protocol FILE", "T,gamma\n0,1", "line 1: it needs a column t")]
    [InlineData("--T 0 --protocol FILE", "t,x\n0,1", "a column T or gamma")]
    [InlineData("--T 0 --protocol FILE", "t,gamma,temp\n0,1,1", "the column 'temp' would be ignored. Name it T")]
    [InlineData("--T 0 --protocol FILE", "t,gamma", "no rows below the header")]
    [InlineData("--points FILE", "T0,T\n1,0\n0.5,0", "line 3: T0 = 0.5 is not above")]
    [InlineData("--points FILE", "T,T_end,t_ramp\n1,0,", "line 2: a ramp needs its length")]
    public void A_quench_that_makes_no_sense_is_refused_with_the_cause(string options, string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => From(options, table)).Message);

    [Fact]
    public void A_ramp_of_the_default_length_is_another_point_under_another_time_limit()
    {
        Sweep first = From("--T 1 --gamma-end 2 --t-max 5", "");
        Request longer = Sweep.Override(BuiltIn.Catalog, first.Definition, Request.Of(("t-max", "8")));

        Sweep second = Sweep.From(BuiltIn.Catalog, longer);

        Assert.Equal("0 1 0; 8 1 2", Corners(second, second.Points.Rows.First));
        Assert.Equal(-1, second.Points.IndexOf(first.Points.PointAt(first.Points.Rows.First)));
    }

    [Fact]
    public void A_protocol_is_known_by_its_values()
    {
        static string Key(Sweep sweep) => Identity.Of(sweep.Setup).Key;
        string key = Key(From("--T 0 --protocol FILE", Falling));

        Assert.Equal(key, Key(From("--T 0 --protocol FILE", "gamma\tt\tnote\n4.0\t0\thot\n0\t2e0\tcold")));
        Assert.NotEqual(key, Key(From("--T 0 --protocol FILE", "t,gamma\n0,4\n2,1e-9")));
    }

    [Fact]
    public void The_longest_protocol_fits_in_its_sweep_file_and_one_more_row_is_refused()
    {
        var random = new Random(3);
        string Row(int i) =>
            string.Join(',', new[] { i + 1, random.NextDouble(), -random.NextDouble() }.Select(Digits));
        string Digits(double value) => Numbers.Format(value / 7e5);
        string table = $"t,T,gamma\n{string.Join('\n', Enumerable.Range(0, 10_000).Select(Row))}";
        Sweep sweep = From("--protocol FILE", table);

        string file = _scratch.Write("sweep.toml", sweep.FileText);
        Sweep again = Sweep.From(BuiltIn.Catalog, SweepFile.Read(file, Sweep.Keys(BuiltIn.Catalog)));

        Assert.Equal(sweep.Setup.Values, again.Setup.Values);
        Assert.InRange(Identity.Of(sweep.Setup).Key.Length, 0, 200);
        Assert.Contains(
            "line 10002: it has more rows than the limit",
            Assert.Throws<InputException>(() => From("--protocol FILE", $"{table}\n1,1,1")).Message);
    }

    [Fact]
    public void Other_solvers_still_ignore_a_column_named_like_a_setting_of_the_quench()
    {
        Request request = Request.Of(("points", _scratch.Write("list.csv", "T,gamma,target,protocol\n1,0,7,A")));

        Assert.Equal(1, Sweep.From(BuiltIn.Catalog, request).Points.RowCount);
    }

    private static string Corners(Sweep sweep, long point)
    {
        Protocol protocol = new QuenchOptions(sweep.Setup).ProblemAt(sweep.Points.PointAt(point)).Protocol;
        string Line(Corner c) => string.Join(' ', new[] { c.Time, c.Temperature, c.Gamma }.Select(Numbers.Format));
        return string.Join("; ", protocol.Corners.Select(Line));
    }

    private Sweep From(string options, string table)
    {
        string file = _scratch.Write("table.txt", table);
        return Typed.SweepOf($"--model quench {options.Replace("FILE", file)}");
    }
}
