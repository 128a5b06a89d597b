using System.Text.Json.Nodes;
using Rows = System.Collections.Generic.IReadOnlyList<System.Collections.Generic.IReadOnlyDictionary<string, string>>;

namespace IoCluster.Cli.Tests.Promises;

/// <summary>Folders in which a release stored wrong rows as ok.</summary>
public sealed class CorrectionTests : IDisposable
{
    private const string Swing =
        "1 stored result from revision 1 of pspin/collocation, which revision 2 corrects (the error left out a faint";

    private const string Well =
        "from revision 1 of barrier/spectral, which revision 2 corrects (a well or a top of this potential was missed)";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_wrong_number_is_left_out_aloud_and_is_kept_where_all_is_exported()
    {
        _lab.CopySample("1/collocation-wrong", "run");
        string wrong = _lab.Results("run").Single(IsSwinging)["tau_alpha"];

        Tool export = await _lab.RunAsync("export run");
        Tool status = await _lab.RunAsync("status run --json");
        Tool plot = await _lab.RunAsync("plot run --output curves.svg");
        Tool merge = await _lab.RunAsync("merge run --out merged");

        Assert.All([export, status, plot, merge], tool => Assert.Contains(Swing, tool.Error));
        Assert.Equal(["planted", "ok", "ok"], CsvText.Rows(export.Output).Select(row => row["status"]));
        Assert.DoesNotContain(wrong, export.Output);
        Assert.Equal(export.Output, _lab.Read("merged/results.csv"));
        Assert.Equal(("stopped", 2), ((string?)status.Json["state"], (int?)status.Json["done"]));

        Rows all = CsvText.Rows((await _lab.RunAsync("export merged --all")).Output);
        Assert.Equal(6, all.Count);
        Assert.Equal((wrong, "inexact"), (all.Single(IsSwinging)["tau_alpha"], all.Single(IsSwinging)["status"]));
        Assert.StartsWith("stored as ok, but revision 2 corrects it", all.Single(IsSwinging)["message"]);
    }

    [Fact]
    public async Task A_sweep_computes_the_corrected_points_once_and_no_others()
    {
        _lab.CopySample("1/collocation-wrong", "run");
        Rows before = _lab.Results("run");
        _lab.Write("run/map.png", "a picture of the old rows");

        Tool sweep = await _lab.RunAsync("sweep run --json");
        Tool again = await _lab.RunAsync("export run");

        Assert.Contains(Swing, sweep.Error);
        Assert.Contains("now marked as planted", sweep.Error);
        Assert.Equal((2, 2), ((int?)sweep.Json["computed"], (int?)sweep.Json["reused"]));
        Assert.Equal(["planted", "planted", "ok", "ok"], _lab.Results("run").Select(row => row["status"]));
        Assert.Equal(0.12632707, _lab.Results("run").Single(IsSwinging).Number("tau_alpha"), 1e-8);
        Assert.Equal(before.Skip(2), _lab.Results("run").Skip(2));
        Assert.Equal(("", _lab.Read("run/results.csv")), (again.Error, again.Output));
        Assert.Equal(6 + 3, _lab.StoredUnits("run").Count);
        Assert.False(File.Exists(_lab.In("run/map.png")));
    }

    [Fact]
    public async Task Rows_of_decimation_below_the_static_transition_come_out_as_in_a_fresh_folder()
    {
        _lab.CopySample("1/decimation-planted", "run");

        JsonNode summary = await _lab.JsonAsync("sweep run");
        await _lab.RunAsync("sweep run --T 0.4,0.85 --out fresh");

        Assert.Equal((2, 1), ((int?)summary["computed"], (int?)summary["reused"]));
        Assert.Equal(["frozen", "planted", "ok"], _lab.Results("run").Select(row => row["status"]));
        Assert.Equal(_lab.Results("fresh"), _lab.Results("run").Take(2));
    }

    [Fact]
    public async Task An_escape_from_the_wrong_well_is_computed_again_with_its_samples()
    {
        _lab.CopySample("1/barrier-wrong", "run");

        Tool export = await _lab.RunAsync("export run --per-sample");
        Tool sweep = await _lab.RunAsync("sweep run");
        await _lab.RunAsync("sweep run --out fresh");
        Rows all = CsvText.Rows((await _lab.RunAsync("export run --all")).Output);

        Assert.All([export, sweep], tool => Assert.Contains(Well, tool.Error));
        Assert.Empty(CsvText.Rows(export.Output));
        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("run/results.csv"));
        Assert.Equal(
            ["1 inexact 3.649", "2 ok 1.987"],
            all.Select(row => $"{row["revision"]} {row["status"]} {row["tau_kramers"][..5]}"));
    }

    [Fact]
    public async Task All_is_exported_from_a_folder_whose_sweep_is_now_refused()
    {
        _lab.CopySample("1/barrier-wrong", "run");
        _lab.Write("run/sweep.toml", "model = \"barrier\"\nT = 0.3\npotential = \"0,0,0,0,-1,0,1\"\n");

        Tool export = await _lab.RunAsync("export run --all");

        Assert.Contains("is flat", export.Error);
        Assert.Equal(3.649, CsvText.Rows(export.Output).Single().Number("tau_kramers"), 1e-3);
    }

    private static bool IsSwinging(IReadOnlyDictionary<string, string> row) =>
        row["T"] == "0.998" && row["gamma"] == "20000";
}
