using IoCluster.Models;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Support;
using static IoCluster.Sweeps.Tests.Input.Typed;

namespace IoCluster.Sweeps.Tests.Input;

/// <summary>The ways to ask for mixed models and for more copies, in grids and in lists.</summary>
public sealed class MixedInputTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--p 3+4", "3 4")]
    [InlineData("--p 3+4,3+5", "3 4; 3 5")]
    [InlineData("--p [2+4,3+4]", "2 4; 3 4")]
    [InlineData("--p 3,3+4", "3 none; 3 4")]
    [InlineData("--p 3 --s none,4..5", "3 none; 3 4; 3 5")]
    [InlineData("--p 3+4 --b 0,0.5", "3 4 0; 3 4 0.5")]
    [InlineData("--p +3,1e+1", "3; 10")]
    [InlineData("--copies 2..3", "3 2; 3 3")]
    public void A_grid_has_the_models_that_were_typed(string options, string models) =>
        Assert.Equal(models, Models(SweepOf($"{options} --T 1")));

    [Theory]
    [InlineData("--p 4+3", "--p: s = 3 is not above p = 4")]
    [InlineData("--p 2,5,3 --s none,6,4", "--s: s = 4 is not above p = 5")]
    [InlineData("--p 3+51", "--p: 51 is not allowed")]
    [InlineData("--p 3+4 --a 1,0,2 --b 3,0,1", "--b: a and b are both 0")]
    [InlineData("--p 3+4 --b -1", "--b: -1 is not allowed")]
    [InlineData("--a 1", "--a: it is the weight of q^p in a mixed model, and goes with --s")]
    [InlineData("--p 3,3+4 --b 1,0.5", "--b: b = 0.5 means nothing at a point that has no s")]
    [InlineData("--p 3+4 --s 5", "--s: p = 3+4 gives s already")]
    [InlineData("--p 2+3,3+4", "is no grid")]
    [InlineData("--p 3+4+5", "should be two numbers")]
    [InlineData("--p 3+4..6", "For ranges, give --p and --s")]
    [InlineData("--copies 9", "from 2 to 8")]
    [InlineData("--copies 3 --method decimation", "--copies: pspin/decimation does not use it")]
    public void A_grid_with_any_bad_point_is_refused_with_the_cause(string options, string cause)
    {
        Assert.Contains(cause, Assert.Throws<InputException>(() => SweepOf($"{options} --T 1")).Message);
        Assert.Contains(cause, Assert.Throws<InputException>(() => SweepOf($"{options} --epsilon 1")).Message);
    }

    [Theory]
    [InlineData("--p 3+4 --b 0.5", "--p 3", "3")]
    [InlineData("--p 3+4 --b 0.5", "--p 2+5", "2 5 0.5")]
    [InlineData("--p 3+4", "--s 5", "3 5")]
    [InlineData("--p 3+4 --b 0.5", "--p 2 --s 3", "2 3 0.5")]
    [InlineData("--p 3 --s 4", "--p 2", "2 4")]
    [InlineData("--p 3 --s 4", "--p 2+3", "2 3")]
    [InlineData("--p 3 --s 4 --b 2", "--s none", "3 none")]
    public void Options_are_laid_over_a_stored_sweep(string stored, string options, string models)
    {
        string[] keys = [.. Sweep.Keys(BuiltIn.Catalog)];
        Request file = SweepFile.Parse(SweepOf($"{stored} --T 1").FileText, "sweep.toml", keys);

        Sweep sweep = Sweep.From(BuiltIn.Catalog, Sweep.Override(BuiltIn.Catalog, file, Options(options)));

        Assert.Equal(models, Models(sweep));
    }

    [Theory]
    [InlineData("p,s,a,b,T\n3,,,,1\n3,4,1,0.5,1\n4,NA,1,0,1", "", "3 none none none; 3 4 1 0.5; 4 none none none")]
    [InlineData("T,tau (s),cores,weight_b\n1,2,3,4", "", "3")]
    [InlineData("T,n_copies\n1,4", "--copies 3", "3 3")]
    [InlineData("a,b,T\nfirst,7,1", "", "3")]
    [InlineData("a b\nT,gamma\n1,0", "", "3")]
    [InlineData("b,T\n0.5,1", "--p 2+4", "2 4 0.5")]
    [InlineData("a,b\n0.5,2", "--s 4 --T 1", "3 4 0.5 2")]
    [InlineData("T,copies\n1,2", "--method decimation", "3")]
    public void A_list_has_weights_only_where_it_has_s(string table, string options, string models)
    {
        Sweep sweep = SweepOf($"--points {_scratch.Write("list.csv", table)} {options}");
        using var saved = new MemoryStream();
        ((Sweeps.Grids.PointList)sweep.Points).Save(saved);
        Sweep again = SweepOf($"--points {_scratch.Write("copy.csv", saved.ToArray())}");

        Assert.Equal(models, Models(sweep));
        Assert.Equal(sweep.Points.Typed.Hash, again.Points.Typed.Hash);
    }

    [Theory]
    [InlineData("p,s,T\n3,4,1\n4,4,1", "", "line 3, column 2 (s): s = 4 is not above p = 4")]
    [InlineData("p,T\n3,1\n4,1", "--s 4", "line 3, with --s: s = 4 is not above p = 4")]
    [InlineData("s,a,b,epsilon\n4,1,0,1\n4,0,0,1", "", "line 3, column 3 (b): a and b are both 0")]
    [InlineData("s,b,T\n4,1,1\n,0.5,1", "", "line 3, column 2 (b): b = 0.5 means nothing")]
    [InlineData("s,b,T\n4,,1", "", "line 2, column 2 (b): a number is missing")]
    [InlineData("p,T\n3+4,1", "", "line 2, column 1 (p): '3+4' is a sum, and a list has a column for each term")]
    [InlineData("T\n1", "--b 2", "--b: it is the weight of q^s in a mixed model, and goes with --s")]
    [InlineData("T,copies\n1,2\n1,3", "--method decimation", "pspin/decimation takes no --copies")]
    [InlineData("T\n1\n0.5", "--method simulation --start planted", "line 3: T = 0.5 is at or below")]
    [InlineData("T,gamma,Copies (n)\n1,1,3", "", "'Copies (n)' would be ignored. Name it copies")]
    [InlineData("T,gamma,n_copies\n1,1,3", "", "'n_copies' would be ignored")]
    [InlineData("T,gamma,copys\n1,1,3", "", "'copys' would be ignored")]
    [InlineData("s,T,gamma,weight_b\n4,1,1,0.5", "", "'weight_b' would be ignored. Name it b")]
    [InlineData("T,gamma,gamma_end,my_t_ramp\n0,1,2,5", "--model quench", "'my_t_ramp' would be ignored")]
    public void A_bad_row_is_refused_with_its_line(string table, string options, string cause)
    {
        string file = _scratch.Write("list.csv", table);

        Assert.Contains(cause, Assert.Throws<InputException>(() => SweepOf($"--points {file} {options}")).Message);
    }

    [Fact]
    public void A_list_with_its_own_p_replaces_the_whole_sum_of_an_earlier_grid()
    {
        Request list = Options($"--points {_scratch.Write("list.csv", "p,T\n2,2")}");

        Request request = Sweep.Override(BuiltIn.Catalog, Options("--p 3+4 --b 2 --T 1"), list);

        Assert.Equal("2", Models(Sweep.From(BuiltIn.Catalog, request)));
    }

    [Theory]
    [InlineData("p,s,a,T\n3,4,0.5,2", "p,s,b,T\n3,4,0.5,2")]
    [InlineData("p,s,T\n3,4,2", "p,copies,T\n3,4,2")]
    public void Lists_with_the_same_values_on_other_axes_are_other_requests(string one, string other)
    {
        string RequestOf(string table) => SweepOf($"--points {_scratch.Write("list.csv", table)}").FileText;

        Assert.NotEqual(RequestOf(one), RequestOf(other));
    }

    /// <summary>The columns before T of each row.</summary>
    private static string Models(Sweep sweep)
    {
        string ModelOf(long row) => string.Join(' ', sweep.Points.CoordinatesAt(row)[..^3].Select(Axis.Format));
        return string.Join("; ", sweep.Points.Rows.Numbers().Select(ModelOf));
    }
}
