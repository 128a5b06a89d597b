using System.Text.Json.Nodes;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Below the static transition a sound row is <c>planted</c>, which counts as ok.</summary>
public sealed class PlantedTests : IDisposable
{
    private const string Note = "below the static transition";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task One_point_says_what_it_describes()
    {
        JsonNode planted = await _lab.JsonAsync("solve --p 2 --T 0.85 --plot curves.svg");
        JsonNode frozen = await _lab.JsonAsync("solve --method decimation --p 2 --T 0.4");

        Assert.Equal(5.7096718, (double?)planted["tau_alpha"] ?? 0, 1e-7);
        Assert.Equal(("planted", "frozen"), ((string?)planted["status"], (string?)frozen["status"]));
        Assert.All([planted, frozen], row => Assert.StartsWith(Note, (string?)row["message"]));
        Assert.Contains("planted", _lab.Read("curves.svg"));
    }

    [Fact]
    public async Task A_sweep_counts_planted_rows_measures_from_them_and_marks_them_in_pictures()
    {
        JsonNode summary = await _lab.JsonAsync("sweep --p 2 --T 0.7,0.85,0.95,1,1.2 --gamma 1,2 --out run");
        JsonNode status = await _lab.JsonAsync("status run");
        await _lab.RunAsync("plot run --output curves.svg");
        await _lab.RunAsync("plot run --kind map --output map.svg");

        var counts = JsonNode.Parse("""{"ok": 4, "frozen": 2, "planted": 4}""");
        Assert.All([summary, status], json => Assert.True(JsonNode.DeepEquals(counts, json["statuses"])));
        Assert.All(_lab.Results("run"), row =>
        {
            Assert.Equal(row.Number("T") < 1, row["message"].Contains(Note));
            Assert.Equal(row["status"] != "frozen", row.Number("speedup") > 1);
        });
        Assert.All(["curves.svg", "map.svg"], picture => Assert.Contains("planted", _lab.Read(picture)));
        Assert.Equal(0, (int?)(await _lab.JsonAsync("sweep run --retry"))["computed"]);
    }

    [Fact]
    public async Task Planted_rows_are_refined()
    {
        JsonNode summary = await _lab.JsonAsync("sweep --p 2 --T 0.81,0.9,0.99 --refine 0.02 --out run");

        Assert.True((bool?)summary["tolerance_reached"]);
        Assert.InRange(_lab.Results("run").Count, 6, 40);
        Assert.All(_lab.Results("run"), row => Assert.Equal("planted", row["status"]));
    }
}
