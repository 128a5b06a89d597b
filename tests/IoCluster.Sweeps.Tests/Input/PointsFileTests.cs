using System.Text;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Input;

public sealed class PointsFileTests : IDisposable
{
    private const string Clean = "p,T,gamma\n3,0.613,2.4\n4,0.7,-1\n3,1,0\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("p;T;gamma\r\n3;0,613;2,4\r\n4;0,7;-1\r\n3;1;0")]
    [InlineData("sep=;\np;T;gamma;;\n3;0.613;2.4;;\n;;;;\n4;0.7;-1;;\n3;1;0;;\n")]
    [InlineData("p\tT\tgamma\r3\t0,613\t2,4\r4\t0,7\t−1\r3\t1\t0\r")]
    [InlineData("  p   T      gamma\n  3   0.613   2.4\n  4 \t 0.7    -1\n  3   1       0  \n")]
    [InlineData("# p T gamma\n3.000000000000000000e+00 6.129999999999999893e-01 2.399999999999999911e+00\n"
        + "4.0 0.7 -1.0\n3 1 -0.0\n")]
    [InlineData("# Scan of T\n#\tp\tT\tgamma\n# T in units\n3\t0.613\t2.4\n# more\n4\t0.7\t-1\n3\t1\t0\n")]
    [InlineData("Points near T d,,\nT gamma scan\n2024\n\n\"p\",\"T\",\"gamma\"\n\"3\",\"0,613\",\"2,4\"\n\n"
        + "4,\"0,7\",-1\n3,1,0\n\u001A")]
    [InlineData(",GAMMA, t ,note,P\n0,2.4,0.613,5\" disk,3\n1,-1,0.7,\"two\nlines, \"\"here\"\"\",4\n"
        + "2,2.4,0.613,again,3.0\n3,0,1,,3\n")]
    [InlineData("p,T,epsilon,γ,t,message\n3,0.613,9,2.4,7,\n4,0.7,9,-1,7,\n3,1,9,0,7,\"T is, say, hot\"\n")]
    [InlineData("# p, T, gamma\n3.0e+00 6.13e-01 2.4e+00\n4 0.7 -1\n3 1 0\n")]
    [InlineData("# p,T,gamma\n3\t0.613\t2.4\n4\t0.7\t-1\n3\t1\t0\n# end\n")]
    [InlineData(";p;T;gamma\n0;3,0;0,613;2,4\n1;4,0;0,7;-1,0\n2;3,0;1,0;0,0\n")]
    [InlineData("p,T,gamma\n3,0.613,2.4\n\uFEFFp,T,gamma\n4,0.7,-1\np,T,gamma\n3,1,0\n")]
    [InlineData("P,t,Γ\n3,0.613,2.4\n4,0.7,-1\n3,1,0\n")]
    [InlineData("p,T,gamma,tau\n3,0.613,2.4,9,\n4,0.7,-1,9,\n3,1,0,9,\n")]
    [InlineData("p\tT\tgamma\n3\t0.613\t\t2.4\n4\t0.7\t\t-1\n3\t1\t\t0\n")]
    [InlineData("run id\tp\tT\tgamma\tnote\nrun 1\t3\t0.613\t2.4\nrun 2\t4\t0.7\t-1\nrun 3\t3\t1\t0\n")]

    // Comments.
    [InlineData("p T gamma # three axes\n3 0.613 2.4 # first\n4 0.7 -1 #second try\n3 1 0 % last\n")]
    [InlineData("p,T,gamma\n3,0.613,2.4 # hot, or not\n4,0.7,-1,# x\n3,1,0\n")]
    [InlineData("p T gamma run\n3 0.613 2.4 #1\n4 0.7 -1 #2\n3 1 0 #3\n")]
    [InlineData("run #,p,T,gamma\nrun #1,3,0.613,2.4\nrun #2,4,0.7,-1\nx,3,1,0\n")]
    [InlineData("#,p,T,gamma\n1,3,0.613,2.4\n2,4,0.7,-1\n3,3,1,0\n")]
    [InlineData("# p T gamma\n3,0.613,2.4\n# low T only\n4,0.7,-1\n# p T gamma\n# T and gamma\n3,1,0\n")]
    [InlineData("# quick gamma scan\n# p T gamma\n3 0.613 2.4\n4 0.7 -1\n3 1 0\n")]
    [InlineData("# gamma,T,p\np,T,gamma\n3,0.613,2.4\n4,0.7,-1\n3,1,0\n")]
    [InlineData("# p T gamma tau[s]\n3 0.613 2.4 1\n4 0.7 -1 1\n3 1 0 1\n")]
    [InlineData("% p T gamma\n   3.00000000e+00   6.13000000e-01   2.40000000e+00\n 4 0.7 -1\n 3 1 0\n")]

    // R.
    [InlineData("\"p\" \"T\" \"gamma\"\n\"7\" 3 0.613 2.4\n\"9\" 4 0.7 -1\n\"12\" 3 1 0\n")]
    [InlineData("\"T\",\"p\",\"gamma\",\"x\"\n\"1\",0.613,3,2.4,\n\"2\",0.7,4,-1,\n\"3\",1,3,0,\n")]
    [InlineData("\"id\"\t\"p\"\t\"T\"\t\"gamma\"\n\"1\"\t\"a\"\t3\t0.613\t2.4\n\"2\"\t\"b\"\t4\t0.7\t-1\n"
        + "\"3\"\t\"c\"\t3\t1\t0\n")]
    [InlineData("\"\";\"p\";\"T\";\"gamma\"\n\"1\";3;0,613;2,4\n\"2\";4;0,7;-1\n\"3\";3;1;0\n")]
    [InlineData("p\tT\tgamma\n1\t3\t0.613\t2.4\n2\t4\t0.7\t-1\n3\t3\t1\t0\n")]
    [InlineData("T p gamma\ncold 0.613 3 2.4\nwarm 0.7 4 -1\nhot 1 3 0\n")]
    [InlineData("      T p gamma\n1 0.613 3   2.4\n2 0.700 4  -1.0\n3 1.000 3   0.0\n")]

    // pandas, Fortran, Mathematica and Markdown.
    [InlineData("    gamma  p      T\n0     2.4  3  0.613\n5    -1.0  4  0.700\n10    0.0  3  1.000\n")]
    [InlineData("! a scan\n p T gamma\n   3  0.613D+00  0.24d1 ! near T_d\n   4  7.D-1 -.1D+01\n   3  1.0E+000 0.D0\n")]
    [InlineData("\"p\"\t\"T\"\t\"gamma\"\n3\t6.13*^-1\t2.4\n4\t7.*^-1\t-1.\n3\t1*^0\t0.\n")]
    [InlineData("{{\"p\", \"T\", \"gamma\"},\n {3, 0.613, 2.4},\n {4, 0.7, -1},\n {3, 1., 0}}\n")]
    [InlineData("# Points\n\nWe vary T.\n\n| **p** | `T` | $\\gamma$ |\n|:-|-:|:-:|\n| 3 | 0.613 | 2.4 |\n"
        + "| 4 | 0.7 | -1 |\n| 3 | 1 | 0 |\n\nThat is all.\n")]
    [InlineData("+---+---+\n p | T | gamma\n---+---+---\n 3 | 0.613 | 2.4\n 4 | 0.7 | -1\n 3 | 1 | 0\n")]
    [InlineData("```text\np  T      gamma\n-  -----  -----\n3  0.613  2.4\n4  0.7    -1\n3  1      0\n```\n")]
    public void Each_form_gives_the_points_of_the_clean_file(string text)
    {
        foreach (Encoding encoding in (Encoding[])[new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode])
        {
            byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(text)];
            Assert.Equal(["3 0.613 2.4", "4 0.7 -1", "3 1 0"], Rows(Read(bytes)));
        }
    }

    [Theory]
    [InlineData("T,gamma\n1,2\n1,x\n", "line 3, column 2 (gamma)")]
    [InlineData("# a\n\nT,gamma\nhot,2\n", "line 4, column 1 (T)")]
    [InlineData("T,gamma\nK,1/s\n1,2\n", "line 2, column 1 (T)")]
    [InlineData("T,gamma\n1,\n", "line 2, column 2 (gamma): a number is missing")]
    [InlineData("T,gamma\n1,2\n#DIV/0!,3\n", "line 3, column 1 (T)")]
    [InlineData("T;gamma\n1;2\n#NV;3\n", "line 3, column 1 (T)")]
    [InlineData("T,gamma\n1,2\n#####,3\n", "line 3, column 1 (T)")]
    [InlineData("T,p\n1,2.5\n", "whole number")]
    [InlineData("epsilon\n-1\n", "line 2, column 1 (epsilon)")]
    [InlineData("T,gamma\n0,613,2,4\n", "separate the cells with semicolons")]
    [InlineData("T gamma p\n1 2 3\n1 3\n", "line 3")]
    [InlineData("T,gama\n1,2\n", "'gama' would be ignored")]
    [InlineData("T,gamma (1/s)\n1,2\n", "would be ignored")]
    [InlineData(",# p,T\n0,4,1\n", "'# p' would be ignored")]
    [InlineData("p, T\n4 1\n", "'p,' would be ignored")]
    [InlineData("P (spins),T\n4,1\n", "would be ignored")]
    [InlineData("ï»¿p,T\n4,1\n", "would be ignored")]
    [InlineData("T,?\n1,2\n", "'?' would be ignored")]
    [InlineData("T,Î³\n1,2\n1,3\n", "line 3: it differs from an earlier row only in 'Î³'")]
    [InlineData("T,γ (1/s)\n1,2\n", "would be ignored")]
    [InlineData("T,g\n1,2\n", "would be ignored")]
    [InlineData("T gamma\n1 0.7 2\n2 0.8 3\n", "also an index")]
    [InlineData("gamma T\n0 0.7 12\n1 0.7 5\n", "also an index")]
    [InlineData("T,gamma\n0,613,2\n", "with semicolons")]
    [InlineData("T,p,gamma\n1,125,3,2\n", "with semicolons")]
    [InlineData("run T gamma\nrun 1 0.7 2\n", "also an index")]
    [InlineData("T,gamma,tau\n1,0.7,2,\n2,0.8,3,\n", "may begin with a row's name")]
    [InlineData("\"T\",\"gamma\"\n\"1\",0.7,2\n0.8,3\n", "line 3: it has 2 cells")]
    [InlineData("    T gamma tau alpha\n1 0.7   0.5      12\n2 0.8   2.0       5\n", "begin with their numbers")]
    [InlineData("T\t\tgamma\ttau\n0.7\t\t1\t5\n0.12345678\t2\t7\n", "line 3: it has 3 cells")]
    [InlineData("# name: T\n# type: matrix\n 1 2\n", "Line 1, '# name: T', is not just one name for each column")]
    [InlineData("# T and gamma\n3 1 2\n", "no header")]
    [InlineData("Scan of T\n3 2 1\n", "no column is named T")]
    [InlineData("# T = 0.7\n3 1 2\n", "no header")]
    [InlineData("# T gamma\n3 1 2\n", "no header")]
    [InlineData("# T values\n1 2\n", "if this comment is a header at all")]
    [InlineData("# T gamma\n# gamma T\n1 2\n", "both line 1 and line 2")]
    [InlineData("# T gamma\n1 2\n# gamma T\n3 4\n", "line 3: '# gamma T' names other columns")]
    [InlineData("T,gamma,note\n1,2,x\n# epsilon,gamma\n3,4\n", "line 3: '# epsilon,gamma' names other columns")]
    [InlineData("T,gamma\n1,2\ngamma,T\n3,4\n", "line 3, column 1 (T)")]
    [InlineData("1,2\nT,gamma\n3,4\n", "line 1: it looks like a row")]
    [InlineData("run,T,gamma\n#1,1,2\n#2,3,4\n", "no points below the header; skipped line 2, line 3")]
    [InlineData("T [K],gamma [-]\n1,2\n", "The columns are 'T [K]', 'gamma [-]'; the axes are p, T or epsilon, gamma")]
    [InlineData(",x_T,x_gamma\n0,1,2\n", "The columns are 'x_T', 'x_gamma'")]
    [InlineData("heat,drive\n1,2\n", "It begins with 'heat,drive'")]
    [InlineData("T,drive\n1,2\n2,2\n1,3\n", "line 4: it differs from an earlier row only in 'drive'")]
    [InlineData("T,gamma,threshold\n1,2,0.5\n", "the column threshold has '0.5' and --threshold is 0.36")]
    [InlineData("T,gamma,T_MAX\n1,2,50\n", "--t-max is not given")]
    [InlineData("T,gamma,samples\n1,2,50\n", "takes no --samples")]
    [InlineData("T,gamma,model\n1,2,staged\n", "--model is instant")]
    [InlineData("run,T,gamma\na,1,2\nb,2,2\nTotal,3,4\n", "line 4: a row named 'Total'")]
    [InlineData("\"T\" \"gamma\" \"tau\"\n\"4\" 0.7 0.5 \n\"7\" 0.8 2 \n", "begin with their numbers")]
    [InlineData("\"T\",\"gamma\",\"tau\"\n\"1\",0.7,0.5\n\"2\",0.8,2\n", "begin with their numbers")]
    [InlineData("T gamma tau\n1 0.7 0.5 \n2 0.8 2 \n", "begin with their numbers")]
    [InlineData("# T gamma\n1 2\n# T drive\n3 4\n", "line 3: '# T drive' names other columns")]
    [InlineData("T,gamma,note\n1,2,\"\n3,4,\"\n5,6,x\n", "line 2: a quote that opens here and closes in line 3")]
    [InlineData("T,gamma\n1,50 %\n", "line 2, column 2 (gamma)")]
    [InlineData("T gamma\n1 50 %\n", "line 2")]
    [InlineData("T gamma\n1 1.#INF\n", "line 2, column 2 (gamma)")]
    [InlineData("T gamma\n1 ******\n", "line 2, column 2 (gamma)")]
    [InlineData("T gamma\n1 2d\n", "line 2, column 2 (gamma)")]
    [InlineData("T,gamma\n1,2\n-,-\n", "line 3, column 1 (T)")]
    [InlineData("T,gamma\n1,2\n--,--\n", "line 3, column 1 (T)")]
    [InlineData("PK\u0003\u0004\u0014\0", "workbook")]
    [InlineData("PAR1 and no more", "cannot be read as Parquet")]
    [InlineData("T,gamma\n1,2.\0\0\0", "line 2, column 2 (gamma)")]
    [InlineData("T,gamma,gamma\n1,2,3\n", "two columns")]
    [InlineData("T;gamma\n0,7;1.000\n", "another decimal mark")]
    [InlineData("T;gamma\n2;1.000\n", "thousands")]
    [InlineData("T\tgamma\n2\t1,000\n", "thousands")]
    [InlineData("T,gamma,note\n1,2,\"open\n3,4,x\n5,6,y\n", "never closed")]
    [InlineData("0.7,1\n0.8,2\n", "no header")]
    [InlineData("gamma\n1\n", "no column is named T")]
    [InlineData("T,gamma\n", "no points")]
    [InlineData("", "empty")]
    public void What_cannot_be_read_in_one_way_is_refused_with_its_place(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Bytes_that_are_not_UTF8_do_no_harm_outside_the_axes()
    {
        string titled = "Température, 20 °C\nT,gamma,durée\n1,2,très longue\n";
        Assert.Equal(["3 1 2"], Rows(Read(Encoding.Latin1.GetBytes(titled))));
        Assert.Contains("lost in saving", Refusal(Encoding.Latin1.GetBytes("T,ã\n1,2\n")));
        Assert.Contains("as UTF-8", Refusal(Encoding.Latin1.GetBytes("T,gamma\n1,2\u00A0\n")));
        Assert.Contains("no byte-order mark", Refusal(Encoding.Unicode.GetBytes(Clean)));
        Assert.Contains("no byte-order mark", Refusal(Encoding.BigEndianUnicode.GetBytes(Clean)));
    }

    [Theory]
    [InlineData(Clean, "3 points from points.csv, using p, T, gamma. The first is p = 3, T = 0.613, gamma = 2.4", null)]
    [InlineData(
        "T,tau\n1,5\n",
        "1 point from points.csv, using T; p = 3 by default; gamma = 0 by default. "
        + "The first is p = 3, T = 1, gamma = 0",
        "ignored 'tau'")]
    [InlineData(
        "A title\nrun,T,gamma,,\nA,1,2,,x\n#2 again,3,4\n# a remark\nrun,T,gamma,,\nB,1,2,,x\n\n\"C\nD\",5,6\n",
        "2 points from points.csv, using T, gamma; p = 3 by default. The first is p = 3, T = 1, gamma = 2",
        "ignored 'run', the unnamed column 5; skipped line 4 as comment, although shaped like a row; "
        + "skipped line 1 above the header; skipped line 5 as comment; skipped line 6 as the header again; "
        + "skipped line 10 as part of a cell in quotes; "
        + "skipped line 7 as repeated, although rows differ in 'run'")]
    [InlineData(
        "p,T,gamma\n3,1,2\n3,1,2\n3,1,2\n3,1,2\n3,1,2\n3,1,2\n3,1,2\n3,1,2\n",
        "1 point from points.csv, using p, T, gamma. The first is p = 3, T = 1, gamma = 2",
        "skipped line 3, line 4, line 5, line 6, line 7 and 2 more as repeated")]
    public void The_sweep_says_what_it_read_and_what_it_left_out(string text, string used, string? leftOut)
    {
        string path = _scratch.Write("points.csv", text);
        IEnumerable<string> account =
            Toys.Sweep(("points", path)).WhatWasRead.Select(s => s.Replace(path, "points.csv"));
        Assert.Equal(new[] { $"read {used}", leftOut }.OfType<string>(), account);
    }

    [Fact]
    public void Rows_that_differ_in_an_ignored_column_are_one_point_once_gamma_is_given()
    {
        byte[] file = "T,drive\n1,2\n1,3\n"u8.ToArray();
        Assert.Equal(["3 1 0"], Rows(Read(file, ("gamma", "0"))));
        Assert.Equal(["3 1 0"], Rows(Read("T,drive\n1,2\n1,2\n"u8.ToArray())));
        Assert.Contains("no column is named after an axis", Refusal("T (K)\n1\n"u8.ToArray(), ("T", "1")));
    }

    [Fact]
    public void A_column_of_a_setting_may_only_repeat_the_request()
    {
        string agreeing = "T;gamma;Threshold;t_max;model\n1;2;0,5;1e3;Instant\n2;2;0,50;;instant\n";
        (string, string)[] options = [("threshold", "0.5"), ("t-max", "1000")];
        Assert.Equal(["3 1 2", "3 2 2"], Rows(Read(Encoding.UTF8.GetBytes(agreeing), options)));

        string refusal = Refusal(Encoding.UTF8.GetBytes(agreeing + "3;2;0,6;10;instant\n"), options);
        Assert.All(["line 4", "threshold has '0,6'", "t-max has '10'"], words => Assert.Contains(words, refusal));
    }

    [Fact]
    public void A_threshold_column_may_have_one_over_e()
    {
        byte[] file = "T,threshold\n1,1/e\n2,0.36787944117144233\n"u8.ToArray();

        Assert.Equal(["3 1 0", "3 2 0"], Rows(Read(file)));
        Assert.Equal(["3 1 0", "3 2 0"], Rows(Read(file, ("threshold", "1/e"))));
        Assert.Contains("threshold has '1/e'", Refusal(file, ("threshold", "0.5")));
    }

    [Fact]
    public void A_column_named_error_is_the_users_own_unless_the_sweep_has_that_option()
    {
        string file = _scratch.Write("own.csv", "T,error\n1,3%\n");
        Request request = Request.Of(("method", "simulation"), ("points", file));
        Sweep With(string error) =>
            Sweep.From(Models.BuiltIn.Catalog, request.OverriddenBy(Request.Of(("error", error))));

        Assert.Equal(1, With("none").Points.RowCount);
        Assert.Equal(1, With("0.03").Points.RowCount);
        Assert.Contains("error has '3%'", Assert.Throws<InputException>(() => With("5%")).Message);
    }

    [Fact]
    public void An_axis_that_is_no_column_takes_one_value_from_the_options()
    {
        byte[] file = "T\n0,613\n0,7\n"u8.ToArray();
        Assert.Equal(["4 0.613 0", "4 0.7 0"], Rows(Read(file, ("p", "4"))));
        Assert.Contains("one value", Assert.Throws<InputException>(() => Read(file, ("gamma", "1,2"))).Message);
        Assert.Contains("leave out --T", Assert.Throws<InputException>(() => Read(file, ("T", "1"))).Message);
    }

    [Theory]
    [InlineData("T,gama\n1,2\n", "Name it gamma")]
    [InlineData("epsilon (rel),gamma\n1,2\n", "Name it epsilon")]
    public void A_misspelt_column_does_not_give_way_to_the_axis_of_an_earlier_grid(string text, string advice)
    {
        Request list = Request.Of(("points", _scratch.Write("points.csv", text)));
        Request request = Sweep.Override(Toys.Catalog, Request.Of(("T", "2"), ("gamma", "7")), list);
        Assert.Contains(advice, Assert.Throws<InputException>(() => Sweep.From(Toys.Catalog, request)).Message);
    }

    [Fact]
    public void A_list_finds_its_points_and_baselines_and_reads_back_from_its_own_file()
    {
        var random = new Random(5);
        string text = "p epsilon gamma\n"
            + string.Concat(
                Enumerable.Range(0, 2000).Select(_ => $"{random.Next(2, 6)} {random.Next(40)}e-3 {random.Next(9)}\n"));
        var list = (PointList)Read(Encoding.UTF8.GetBytes(text));
        for (long index = 0; index < list.Count; index++)
        {
            Assert.Equal(index, list.IndexOf(list.PointAt(index)));
            Assert.Equal([.. list.PointAt(index)[..2], 0], list.PointAt(list.BaselineOf(index)));
        }

        Assert.Equal(text.Split('\n')[1..^1].Distinct().Count(), list.RowCount);
        using var saved = new MemoryStream();
        list.Save(saved);
        var again = (PointList)Read(saved.ToArray());
        Assert.Equal(Rows(list), Rows(again));
        Assert.Equal(list.FileName, again.FileName);
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void Any_file_gives_points_or_a_refusal()
    {
        var random = new Random(6);
        for (int i = 0; i < 2000; i++)
        {
            string form = i % 3 == 0 ? "# T gamma\n\"T\",\"p\",x\n\"1\",1,3, # a\n|--|\n\"2\",2,4,\n" : Clean;
            string text = Mutations.Of(form.Replace(',', ",; \t|"[i % 5]), random);
            Exception? error = Record.Exception(() => Read(Encoding.UTF8.GetBytes(text)));
            Assert.True(error is null or InputException, $"{text}: {error}");
        }
    }

    private static string[] Rows(PointSet points) =>
    [
        .. Enumerable.Range(0, (int)points.Count).Where(i => points.IsRow(i))
            .Select(i => string.Join(' ', points.PointAt(i).Select(Numbers.Format))),
    ];

    private string Refusal(byte[] bytes, params (string, string)[] options) =>
        Assert.Throws<InputException>(() => Read(bytes, options)).Message;

    private PointSet Read(byte[] bytes, params (string, string)[] options) =>
        Toys.Sweep([("points", _scratch.Write("points.csv", bytes)), .. options]).Points;
}
