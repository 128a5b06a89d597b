using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.TestHost;
using Rows = System.Collections.Generic.IReadOnlyList<System.Collections.Generic.IReadOnlyDictionary<string, string>>;

namespace IoCluster.Cli.Tests.Promises;

/// <summary>
/// Folders that releases have written, kept in <c>tests/formats</c> with the table that each had. They are never made
/// anew.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private static readonly string Formats = Path.Combine(Lab.Repository, "tests", "formats");
    private static readonly (string, string) TellOrigins = (Fault.TellsOrigins, "1");

    private readonly Lab _lab = new();

    /// <summary>Those with wrong numbers are left to <see cref="CorrectionTests"/>.</summary>
    public static TheoryData<string> Samples =>
    [
        .. Directory.GetFiles(Formats, "journal.db", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Formats, $"{file}/.."))
            .Where(sample => !sample.EndsWith("-wrong", StringComparison.Ordinal)),
    ];

    public void Dispose() => _lab.Dispose();

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task A_stored_folder_opens_whole(string sample)
    {
        Copy(sample);
        string table = File.Exists(_lab.In("run/exported.csv")) ? "run/exported.csv" : "run/results.csv";

        AssertSameRows(CsvText.Rows(_lab.Read(table)), CsvText.Rows((await _lab.RunAsync("export run")).Output));
    }

    [Theory]
    [InlineData("1/collocation-killed", 50)]
    [InlineData("1/decimation-killed", 2)]
    [InlineData("1/oscillator-killed", 65)]
    [InlineData("1/barrier-killed", 0)]
    public async Task A_killed_sweep_goes_on_in_the_new_format_to_the_table_of_a_fresh_one(string sample, int finished)
    {
        Copy(sample);

        JsonNode summary = await _lab.JsonAsync("sweep run");
        await _lab.RunAsync("sweep run --out fresh");

        Assert.Equal(finished, (int?)summary["reused"]);
        Assert.Equal(2, (int?)JsonNode.Parse(_lab.Read("run/iocluster.json"))?["format"]);
        Action<Rows, Rows> compare = sample == "1/collocation-killed" ? AssertWithinErrors : AssertSameRows;
        compare(_lab.Results("fresh"), _lab.Results("run"));
        _lab.AssertNothingStoredTwice("run");
    }

    [Theory]
    [InlineData("1/refined")]
    [InlineData("1/decimation-refined")]
    [InlineData("1/simulation-refined")]
    public async Task A_stored_refinement_is_finished_and_has_nothing_to_compute(string sample)
    {
        Copy(sample);
        Rows stored = _lab.Results("run");

        JsonNode status = await _lab.JsonAsync("status run");
        JsonNode summary = await _lab.JsonAsync("sweep run");

        Assert.Equal(("finished", stored.Count), ((string?)status["state"], (int?)status["done"]));
        Assert.Equal((0, (int?)status["round"]), ((int?)summary["computed"], (int?)summary["round"]));
        AssertSameRows(stored, _lab.Results("run"));
    }

    [Fact]
    public async Task A_stored_sweep_is_widened_without_computing_its_points_again_and_merges_with_a_new_one()
    {
        Copy("1/collocation");
        JsonNode summary = await _lab.JsonAsync("sweep run --gamma 1,2.4,5");

        // Four points are new, and the four below the static transition are corrected.
        Assert.Equal((8, 4), ((int?)summary["computed"], (int?)summary["reused"]));

        Copy("1/collocation", "old");
        await _lab.RunAsync("merge old run --out both");
        await _lab.RunAsync("merge run --out old");
        string table = _lab.Read("run/results.csv");
        Assert.All(["both", "old"], folder => Assert.Equal(table, _lab.Read($"{folder}/results.csv")));
        Assert.All(
            ["both", "old"], folder => Assert.Equal(_lab.StoredUnits("run").Count, _lab.StoredUnits(folder).Count));
    }

    [Fact]
    public async Task Stored_points_keep_their_coordinates_as_typed_when_the_folder_has_moved_on()
    {
        Copy("1/collocation-merged");
        await _lab.RunAsync("sweep run --T 0.9");

        Rows all = CsvText.Rows((await _lab.RunAsync("export run --all")).Output);

        IEnumerable<string> epsilons = all.Where(row => row["T"] != "0.9").Select(row => row["epsilon"]).Distinct();
        Assert.Equal(["0.0001", "0.001", "0.01", "0.1"], epsilons);
    }

    [Theory]
    [InlineData("1/simulation", "--t-max 1000")]
    [InlineData("1/simulation-killed", "--t-max 32")]
    [InlineData("1/simulation-merged", "--t-max 16")]
    public async Task Stored_samples_go_on_from_their_states_to_the_row_of_a_fresh_run(string sample, string limit)
    {
        Copy(sample, "old");
        await _lab.RunAsync("merge old --out run");

        await AssertCarriedOnAsync("old", limit, _lab.StoredUnits("old"));
        await AssertCarriedOnAsync("run", limit, _lab.StoredUnits("run"));
    }

    [Theory]
    [InlineData("1/simulation-killed", "start=planted")]
    [InlineData("1/barrier-killed", "samples=")]
    public async Task A_point_whose_runs_are_in_both_formats_is_exported_once(string sample, string setting)
    {
        Copy(sample);
        await _lab.RunAsync("sweep run");

        Rows all = CsvText.Rows((await _lab.RunAsync("export run --all")).Output);

        Assert.Distinct(all.Select(row => (row["T"], row["gamma"])));
        Assert.Equal(_lab.Results("run").Count, all.Count);
        Assert.All(all, row => Assert.Contains(setting, row["settings"]));
    }

    [Fact]
    public async Task Stored_samples_are_extended_as_planted_and_never_pass_for_tempered()
    {
        Copy("1/simulation");

        Tool extended = await _lab.RunAsync("sweep run --t-max 1000 --samples 6");
        Rows planted = _lab.Results("run");
        Assert.Contains("sweep run --start tempered", extended.Error);
        Assert.All(
            planted, row => Assert.True(row["status"] == "inexact" && row["message"].Contains("planted starts")));

        Tool recomputed = await _lab.RunAsync("sweep run --start tempered");
        await _lab.RunAsync("sweep --method simulation --N 16 --T 0.8 --gamma 0,1 --samples 6 --out fresh");
        Assert.Contains("start planted, not tempered", recomputed.Error);
        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("run/results.csv"));

        Assert.Equal(0, (int?)(await _lab.JsonAsync("sweep run --start planted"))["computed"]);
        Assert.Equal(planted, _lab.Results("run"));
    }

    [Fact]
    public async Task A_sweep_in_PostgreSQL_opens_whole_and_goes_on_from_a_state_that_was_saved_in_mid_run()
    {
        using var server = new PostgresServer();
        server.Query(File.ReadAllText(Path.Combine(Formats, "1", "postgresql", "journal.sql")));
        (string, string) journal = ("IOCLUSTER_JOURNAL", server.Url);
        Copy("1/postgresql");

        AssertSameRows(_lab.Results("run"), CsvText.Rows((await _lab.RunAsync("export run", journal)).Output));
        const string LaterSettings = " start=planted start-effort=1 until=alpha look=0.025";
        string all = (await _lab.RunAsync("export run --all", journal)).Output;
        Assert.Contains(LaterSettings, all);
        AssertSameRows(
            CsvText.Rows(_lab.Read("run/exported-all.csv")), CsvText.Rows(all.Replace(LaterSettings, "")));
        Assert.Equal(1, server.Query("SELECT format FROM iocluster_sweeps"));

        StoredUnit[] samples = [.. StoredUnit.In(server.Journal("postgresql")).Where(unit => unit.Progress > 1)];
        await AssertCarriedOnAsync("run", "--t-max 1", samples, journal);
        Assert.Equal(2, server.Query("SELECT format FROM iocluster_sweeps"));
        Assert.Equal(6, server.Journal("postgresql").ReadStates().Count());
    }

    /// <summary>
    /// Values may differ in the last digits, since another processor or maths library may have made or reduced them. A
    /// row that was ok beside a baseline that was not now says so, as do one below the static transition and one with
    /// planted starts.
    /// </summary>
    private static void AssertSameRows(Rows expected, Rows actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        foreach (var (was, now) in expected.Select(Relabelled).Zip(actual))
        {
            const string Since = "since the baseline at";
            bool namesBaseline = now["message"].Contains(Since) && !was["message"].Contains(Since);
            Assert.True(!namesBaseline || (now["status"] == "inexact" && expected.Any(row => row["status"] != "ok")));
            bool hasPlantedStarts = was.GetValueOrDefault("horizon", "") != "" && (was["status"] is "ok" or "inexact");
            Assert.True(!hasPlantedStarts || (now["status"] == "inexact" && now["message"].Contains("planted starts")));
            Assert.True(!hasPlantedStarts || now["message"].StartsWith(was["message"], StringComparison.Ordinal));
            bool saysMore = namesBaseline || hasPlantedStarts;
            Assert.All(was.Where(cell => !(saysMore && cell.Key is "status" or "message")), cell => Assert.True(
                cell.Value == now[cell.Key] || Math.Abs((now.Number(cell.Key) / was.Number(cell.Key)) - 1) < 1e-12,
                $"{cell.Key} was {cell.Value}, and is {now[cell.Key]}"));
        }
    }

    /// <summary>
    /// Collocation has been tuned since its sample was stored. Its old rows are re-used, and are promised to agree with
    /// new ones within their errors.
    /// </summary>
    private static void AssertWithinErrors(Rows fresh, Rows reused)
    {
        // Each of the four times in two speed-ups is within the default tolerance.
        const double SpeedupShare = 4e-8;
        string[] exact = ["p", "T", "epsilon", "gamma", "status", "message"];
        Assert.Equal(fresh.Count, reused.Count);
        foreach (var (now, was) in fresh.Zip(reused))
        {
            void AssertNear(string name, double error) =>
                Assert.True(now[name] == was[name] || Math.Abs(now.Number(name) - was.Number(name)) <= error, name);

            Assert.All(exact, name => Assert.Equal(now[name], was[name]));
            AssertNear("tau_alpha", now.Number("tau_alpha_error") + was.Number("tau_alpha_error"));
            AssertNear("speedup", SpeedupShare * now.Number("speedup"));
            AssertNear("plateau", 1e-12);

            // These have no error of their own, and get limits like those of the tests against the reference.
            AssertNear("c12_peak", 1e-7);
            AssertNear("t_peak", 1e-5 * now.Number("t_peak"));
            AssertNear("tau_last", 1e-7 * now.Number("tau_last"));
            AssertNear("tau_int", 1e-6 * now.Number("tau_int"));
        }
    }

    private static IReadOnlyDictionary<string, string> Relabelled(IReadOnlyDictionary<string, string> row)
    {
        bool isOfEquation = row.ContainsKey("plateau") && !row.ContainsKey("N");
        if (!isOfEquation || row.Number("T") >= Physics.PSpin.StaticTemperature((int)row.Number("p"))
            || row["message"].Contains(Physics.Planting.Note))
        {
            return row;
        }

        return new Dictionary<string, string>(row)
        {
            ["status"] = row["status"] == "ok" ? "planted" : row["status"],
            ["message"] = Physics.Planting.Noted(row["message"]),
        };
    }

    /// <summary>
    /// No stored sample begins again: each that goes on does so from its furthest stored progress, with a state.
    /// </summary>
    private async Task AssertCarriedOnAsync(
        string folder, string limit, IEnumerable<StoredUnit> stored, params (string, string)[] journal)
    {
        Dictionary<(double, double), long> reached = stored.GroupBy(unit => (unit.Point[^1], (double)unit.Index))
            .ToDictionary(sample => sample.Key, sample => sample.Max(unit => unit.Progress));

        Tool sweep = await _lab.RunAsync($"sweep {folder} {limit}", [TellOrigins, .. journal]);
        double[][] firstOrigins =
        [
            .. sweep.Error.Split('\n').Where(line => line.StartsWith(Fault.Origin, StringComparison.Ordinal))
                .Select(line => line[Fault.Origin.Length..].Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(words => words.Select(Numbers.Parse).ToArray())
                .DistinctBy(origin => (origin[0], origin[1]))
                .Where(origin => reached.ContainsKey((origin[0], origin[1]))),
        ];
        Assert.NotEmpty(firstOrigins);
        bool CarriesOn(double[] origin) => origin[2] == reached[(origin[0], origin[1])] && origin[3] > 0;
        Assert.All(firstOrigins, origin => Assert.True(CarriesOn(origin), sweep.Error));

        if (!Directory.Exists(_lab.In("fresh")))
        {
            await _lab.RunAsync($"sweep {folder} --out fresh");
        }

        Assert.All(Enumerable.Zip(_lab.Results("fresh"), _lab.Results(folder)), rows => Assert.Equal(
            rows.First.Number("energy"), rows.Second.Number("energy"), 3 * rows.First.Number("energy_error")));
        Assert.DoesNotContain(
            _lab.Results(folder), row => row["status"] == Status.Failed.Name() || row["message"].Contains("rough"));
    }

    private void Copy(string sample, string folder = "run") => _lab.CopySample(sample, folder);
}
