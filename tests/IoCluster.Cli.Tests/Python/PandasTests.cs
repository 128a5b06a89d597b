using IoCluster.Models;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Python;

public sealed class PandasTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task The_lines_of_the_first_release_load_both_formats_with_their_types_and_plot_them()
    {
        string python = await Pandas.FindAsync(_lab);
        await _lab.RunAsync("sweep --T 0.6,0.613,0.62,0.65 --gamma 0..10:0.5 --out runs/first");
        await _lab.RunAsync("export runs/first --output first.parquet");
        await _lab.RunAsync("export runs/first --curves --scaled --at log:0.01..10:31 --output curves.parquet");

        await Pandas.RunAsync(_lab, python, $$"""
            import json, pandas as pd, pyarrow.parquet as pq
            csv = pd.read_csv("runs/first/results.csv", float_precision="round_trip")
            results = pd.read_parquet("first.parquet")
            ok = results[results.status.isin(["ok", "planted"])]
            ok.pivot(index="gamma", columns="T", values="speedup").plot(ylabel="speed-up").figure.savefig("speedup.png")
            curves = pd.read_parquet("curves.parquet").query("T == 0.613 and gamma in [0, 1, 5]")
            axes = curves.pivot(index="t_scaled", columns="gamma", values="C11").plot(logx=True, ylabel="C11")
            axes.figure.savefig("collapse.png")
            about = json.loads(pq.read_metadata("first.parquet").metadata[b"iocluster"])

            import math
            for table in csv, results:
                assert len(table) == 84 and table.p.dtype == "int64" and pd.api.types.is_string_dtype(table.status)
                assert all(table[name].dtype == "float64" for name in ["T", "gamma", "tau_alpha", "speedup"])
                frozen = table[table["T"] == 0.6]
                assert (frozen.status == "frozen").all() and (frozen.tau_alpha == math.inf).all()
                assert frozen.speedup.isna().all()
                assert (table[table["T"] > 0.6].status == "ok").all()
                assert table[table.status == "ok"].message.isna().all()
            pd.testing.assert_frame_equal(csv.select_dtypes("number")[results.select_dtypes("number").columns],
                                          results.select_dtypes("number"), check_exact=True, check_dtype=False)
            assert pq.read_table("first.parquet")["speedup"].null_count == 21
            assert about == results.attrs and about["version"] == "{{ProgramVersion.Text}}"
            assert (about["model"], about["method"]) == ("pspin", "collocation")
            assert float(about["settings"]["tolerance"]) == 1e-8
            assert about["sweep"] == open("runs/first/sweep.toml").read()
            assert (abs(curves[curves.t_scaled == 1].C11 - 1 / math.e) < 1e-6).sum() == 3
            """);
        string[] pictures = ["speedup.png", "collapse.png"];
        Assert.All(pictures, picture => Assert.True(new FileInfo(_lab.In(picture)).Length > 5000));
    }

    [Fact]
    public async Task Every_table_of_export_has_the_same_values_in_both_formats()
    {
        string python = await Pandas.FindAsync(_lab);
        await _lab.RunAsync("sweep --T 0.6,0.7 --out run");
        await _lab.RunAsync("sweep --method simulation --N 12 --T 1.5 --gamma 1 --samples 3 --t-max 10 --out run");
        foreach (string view in new[] { "all", "curves", "per-sample", "provenance" })
        {
            await _lab.RunAsync($"export run --{view} --output {view}.parquet");
            await _lab.RunAsync($"export run --{view} --output {view}.csv");
        }

        await Pandas.RunAsync(_lab, python, """
            import pandas as pd, pyarrow.parquet as pq
            for view in "all", "curves", "per-sample", "provenance":
                typed = pd.read_parquet(f"{view}.parquet")
                kinds = typed.dtypes.drop("date", errors="ignore").to_dict()
                text = pd.read_csv(f"{view}.csv", float_precision="round_trip", dtype=kinds)
                if view == "provenance":
                    assert str(typed.date.dt.tz) == "UTC"
                    text["date"] = pd.to_datetime(text.date).astype(typed.date.dtype)
                assert len(typed) > 0 and typed.attrs.get("method") == (None if view == "all" else "simulation")
                pd.testing.assert_frame_equal(typed, text, check_exact=True)
            everything = pq.read_table("all.parquet")
            assert everything["N"].type == "int64" and everything["N"].to_pylist() == [None, None, 12, 12]
            assert pq.read_schema("per-sample.parquet").field("sample").type == "int64"
            """);
    }

    [Fact]
    public async Task Long_and_empty_tables_and_odd_values_come_through_Parquet()
    {
        string python = await Pandas.FindAsync(_lab);
        Field[] fields = [new("n", FieldKind.Whole), new("x"), Field.Text("text")];
        double[] odd = [double.NegativeInfinity, double.NaN, double.Epsilon, double.MaxValue, double.PositiveInfinity];
        string[] texts = ["", "=1+1", "γ, \"τ\"\nnext"];
        IEnumerable<Cell[]> lines =
            Enumerable.Range(0, 2 * ParquetFile.RowsPerGroup).Select(n => (Cell[])[n, odd[n % 5], texts[n % 3]]);
        TableFile.Save(new Table(fields, lines), _lab.In("even.parquet"));
        TableFile.Save(new Table(fields, lines.Take(ParquetFile.RowsPerGroup + 1)), _lab.In("long.PARQUET"));
        TableFile.Save(new Table(fields, lines: []), _lab.In("empty.parquet"));

        await Pandas.RunAsync(_lab, python, """
            import math, sys, pyarrow.parquet as pq
            odd, texts = [-math.inf, None, 5e-324, sys.float_info.max, math.inf], [None, "=1+1", 'γ, "τ"\nnext']
            for name, rows, groups in ("even.parquet", 131072, 2), ("long.PARQUET", 65537, 2), ("empty.parquet", 0, 0):
                table = pq.read_table(name)
                assert pq.read_metadata(name).num_row_groups == groups
                assert [str(kind) for kind in table.schema.types] == ["int64", "double", "string"]
                assert table.to_pylist() == [{"n": n, "x": odd[n % 5], "text": texts[n % 3]} for n in range(rows)]

            # A filter skips row groups by their statistics, so those must be right too.
            assert len(pq.read_table("even.parquet", filters=[("x", ">", 1e308), ("n", ">=", 131070 - 5)])) == 2
            assert len(pq.read_table("even.parquet", filters=[("text", "==", "=1+1")])) == 43691
            """);
    }

    [Fact]
    public async Task Points_as_NumPy_and_pandas_write_them_are_read_exactly_or_refused_with_the_cause()
    {
        await Pandas.RunAsync(_lab, await Pandas.FindAsync(_lab), """
            import numpy as np, pandas as pd
            points = np.array([[4, 0.613, 2.4], [5, 1, -1e-5], [3, 0.1 + 0.2, 1500]])
            table = pd.DataFrame(points, columns=["p", "T", "gamma"])
            for i, header in enumerate(["p T gamma", "p,T,gamma", "p, T, gamma", "A scan of T\np\tT\tgamma"]):
                np.savetxt(f"good-spaces-{i}", points, header=header, footer="end")
            np.savetxt("good-commas", points, header="p,T,gamma", delimiter=",")
            np.savetxt("good-plain", points, header="p;T;gamma", delimiter=";", comments="", newline="\r\n")
            table.to_csv("good-index")
            table.to_csv("good-german", sep=";", decimal=",", encoding="utf-8-sig")
            table.to_csv("good-tabs", sep="\t", decimal=",", encoding="utf-16")
            table.to_csv("good-quoted", decimal=",", quoting=1)
            table.set_index(["p", "T"]).to_csv("good-levels")
            table.to_string("good-printed", index=False, float_format="%.17g")
            pd.read_csv("good-index", float_precision="round_trip").to_csv("good-twice")
            pd.read_csv("good-commas").to_csv("hash")
            table.to_csv("good-unnamed", sep=" ")
            table.to_string("good-printed-index", float_format="%.17g")
            table.to_parquet("good-parquet")
            table.astype({"p": "int8", "gamma": "float32"}).set_index("T").to_parquet("good-types", compression="zstd")
            table.astype({"p": "category", "T": str}).to_parquet("good-groups", row_group_size=2, compression="gzip")
            extras = dict(when=pd.Timestamp(0), many=[[1], [], [2, 3]], flag=True, note=["a", None, "c"], nothing=None)
            table.assign(**extras).to_parquet("good-extras")
            table.assign(**extras).drop(columns="p").to_parquet("no-p")
            table.assign(gamma=[1, None, 2]).to_parquet("null")
            table.assign(gamma=[[1], [2], [3]]).to_parquet("nested")
            pd.DataFrame({"T": [1, 1], "drive": [1, 2]}).to_parquet("drive")
            open("cut", "wb").write(open("good-parquet", "rb").read()[:-20])
            table.rename(columns={"gamma": "\u03b3"}).to_csv("western", encoding="cp1252", errors="replace")
            table.assign(gamma=[1, None, 2]).to_csv("hole")
            np.savetxt("bare", points)
            np.savetxt("good-mixed", points, header="p T gamma", delimiter=",")
            """);
        PointSet Read(string name) => Sweep.From(BuiltIn.Catalog, Request.Of(("points", _lab.In(name)))).Points;
        static double[] PTAndGamma(double[] point) => [point[0], point[^2], point[^1]];
        static IEnumerable<double[]> Rows(PointSet points) =>
            points.Rows.Numbers().Select(points.PointAt).Select(PTAndGamma);

        string[] good = Directory.GetFiles(_lab.Folder, "good-*");
        Assert.Equal(20, good.Length);
        double[][] expected = [[4, 0.613, 2.4], [5, 1, -1e-5], [3, 0.1 + 0.2, 1500]];
        Assert.All(good, file => Assert.Equal(expected, Rows(Read(file))));
        Assert.Equal([[3, 0.613, 2.4], [3, 1, -1e-5], [3, 0.1 + 0.2, 1500]], Rows(Read("no-p")));
        (string File, string Cause)[] unclear =
        [
            ("hash", "'# p' would be ignored"), ("western", "'?' would be ignored"),
            ("hole", "line 3, column 4 (gamma)"), ("bare", "no header"), ("cut", "cannot be read as Parquet"),
            ("null", "row 2, column 3 (gamma): a number is missing"), ("nested", "'a list' is not"),
            ("drive", "row 2: it differs from an earlier row only in 'drive'"),
        ];
        string Refusal(string file) => Assert.Throws<InputException>(() => Read(file)).Message;
        Assert.All(unclear, one => Assert.Contains(one.Cause, Refusal(one.File)));
    }

    [Fact]
    public void A_table_that_fails_halfway_leaves_no_Parquet_file()
    {
        IEnumerable<Cell[]> lines = Enumerable.Range(0, int.MaxValue)
            .Select(n => n <= ParquetFile.RowsPerGroup ? (Cell[])[n] : throw new IOException("gone"));
        Assert.Throws<IOException>(() => TableFile.Save(new Table([new("n")], lines), _lab.In("half.parquet")));
        Assert.Empty(Directory.GetFiles(_lab.Folder));
    }
}
