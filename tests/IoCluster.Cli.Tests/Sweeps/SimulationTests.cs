using System.Diagnostics;
using System.Text.Json.Nodes;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>The method <c>simulation</c>, as real processes.</summary>
public sealed class SimulationTests : IDisposable
{
    private const string Method = "sweep --method simulation";
    private const string Small = $"{Method} --N 16,24 --T 0.9 --gamma 1,10";

    /// <summary>Two samples of some thousand steps each, which last long enough to be interrupted.</summary>
    private const string Slow = $"{Method} --N 96 --T 0.9 --gamma 0 --samples 2 --step 0.002";

    private static readonly (string, string) SaveOften = (Fault.SaveEvery, "0.02");

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task One_thread_and_two_give_the_same_bytes_and_every_table_can_be_exported()
    {
        await _lab.RunAsync($"{Small} --threads 1 --out one");
        await _lab.RunAsync($"{Small} --threads 2 --out two");
        Assert.Equal(_lab.Read("one/results.csv"), _lab.Read("two/results.csv"));
        Assert.StartsWith(
            "p,N,T,epsilon,gamma,status,samples,tau_alpha,tau_alpha_error,speedup,speedup_error,"
            + "c12_peak,c12_peak_error,t_peak,energy,energy_error,energy_drift,overlap,horizon,message\n",
            _lab.Read("one/results.csv"));
        Assert.All(_lab.Results("one"), row => Assert.True(row["samples"] == "16" && row.Number("speedup_error") > 0));

        string curves = (await _lab.RunAsync("export one --curves")).Output;
        Assert.StartsWith("p,N,T,epsilon,gamma,t,C11,C12,C21,C11_error,C12_error,C21_error\n", curves);
        Assert.Equal(4 * 16, CsvText.Rows((await _lab.RunAsync("export one --per-sample")).Output).Count);

        var alone = await _lab.JsonAsync("solve --method simulation --N 24 --T 0.9 --gamma 10");
        Assert.Equal(_lab.Results("one")[^1].Number("speedup"), (double?)alone["speedup"]);
    }

    [Fact]
    public async Task Starts_serve_another_step_and_the_escape_with_the_bytes_of_a_fresh_sweep()
    {
        const string Changed = "--step 0.04 --until escape --threshold 0.5 --look 0.05";
        await _lab.RunAsync($"{Method} --N 16 --T 0.9 --samples 6 --out run");
        await _lab.RunAsync($"sweep run {Changed}");
        await _lab.RunAsync("sweep run --out fresh");

        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("run/results.csv"));
        Assert.Equal(6, _lab.Journal("run").ReadStates().Count(state => state.Name.Contains(" start ")));
    }

    [Fact]
    public async Task A_quench_keeps_its_starts_under_another_protocol_and_time_and_has_its_curves_and_pictures()
    {
        await _lab.RunAsync(
            $"{Method} --model quench --p 3+4 --N 10 --T0 1.2 --T 0 --gamma 1 --t-max 1 --samples 4 --out run");
        await _lab.RunAsync("sweep run --T-end 0.3 --gamma-end 0,2 --t-max 2 --threads 2");
        await _lab.RunAsync("sweep run --out fresh --threads 1");

        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("run/results.csv"));
        Assert.Equal(4, _lab.Journal("run").ReadStates().Count(state => state.Name.Contains(" start ")));
        var waited = CsvText.Rows((await _lab.RunAsync("export run --curves --waiting-time 1 --at 1")).Output);
        Assert.Equal([1, 1], waited.Select(line => Math.Round(line.Number("C11"), 5)));
        await _lab.RunAsync("plot run --kind response --output response.svg");
        Assert.Contains("<svg", _lab.Read("response.svg"));
    }

    /// <summary>The starts are planted, since later samples may overtake one that waits for a tempered start.</summary>
    [Fact]
    public async Task The_first_sample_of_every_point_comes_before_the_second_of_any()
    {
        await _lab.RunAsync($"{Small} --start planted --samples 4 --threads 1 --out one");

        // On one thread the order of the journal is the order of the work.
        int[] begun = [.. _lab.StoredUnits("one").DistinctBy(Name).Select(unit => unit.Index)];
        Assert.Equal([0, 0, 0, 0, 0, 0, 1], begun[..7]);
    }

    [Fact]
    public async Task A_kill_in_mid_sample_changes_no_byte_here_or_on_remote_workers()
    {
        await _lab.RunAsync($"{Slow} --threads 2 --out whole");
        Tool killed = _lab.Start($"{Slow} --threads 1 --out killed", SaveOften);
        await SavedBetweenHorizonsAsync("killed");
        await killed.KillAsync();
        Assert.False(File.Exists(_lab.In("killed/results.csv")));

        await _lab.RunAsync("sweep killed");
        Assert.Equal(_lab.Read("whole/results.csv"), _lab.Read("killed/results.csv"));
        _lab.AssertNothingStoredTwice("killed");

        // The first worker has no room for the couplings, the second is killed, and the third carries its sample on.
        Tool coordinator = _lab.Start($"{Slow} --threads 0 --listen 127.0.0.1:0 --join-file join.json --out remote");
        _lab.Start("worker join.json --wait --name cramped --memory 100K");
        await _lab.StatusAsync("remote", status => status.Workers.Any(worker => worker.Name == "cramped"));
        Tool lost = _lab.Start("worker join.json --threads 1 --name lost", SaveOften);
        await SavedBetweenHorizonsAsync("remote");
        await lost.KillAsync();
        _lab.Start("worker join.json --threads 2 --name heir");
        await coordinator.ExitsWithAsync(0);
        Assert.Equal(_lab.Read("whole/results.csv"), _lab.Read("remote/results.csv"));
        var blocks = _lab.Journal("remote").ReadAfter().Select(item => item.Record).OfType<StoredBlock>();
        Assert.Equal(["lost", "heir"], blocks.Select(block => block.Provenance.Worker).Distinct());
    }

    [Fact]
    public async Task Raising_the_samples_or_the_time_limit_computes_only_what_is_new()
    {
        await _lab.RunAsync($"{Small} --samples 4 --t-max 4 --out grown");
        string first = _lab.Read("grown/results.csv");
        Assert.Contains(",unfinished,", first);
        foreach (string raised in (string[])["--t-max 1000", "--samples 9"])
        {
            IReadOnlyList<StoredUnit> before = _lab.StoredUnits("grown");
            await _lab.RunAsync($"sweep grown {raised}");
            IReadOnlyList<StoredUnit> after = _lab.StoredUnits("grown");
            Assert.True(after.Count > before.Count);
            Assert.All(after.Skip(before.Count), unit =>
                Assert.DoesNotContain(before, old => Name(old) == Name(unit) && old.Progress >= unit.Progress));
        }

        await _lab.RunAsync($"{Small} --samples 9 --out fresh");
        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("grown/results.csv"));

        // What the larger request left behind does not leak into a smaller one.
        Assert.Equal(0, (int?)(await _lab.JsonAsync("sweep grown --samples 4 --t-max 4"))["computed"]);
        Assert.Equal(first, _lab.Read("grown/results.csv"));
    }

    [Fact]
    public async Task A_kill_in_mid_start_changes_no_byte_and_a_new_gamma_takes_the_stored_starts()
    {
        const string Glass =
            $"{Method} --until escape --N 32 --T 0.5 --samples 2 --t-max 30 --start-effort 40 --threads 1";
        IEnumerable<SavedRun> Starts() =>
            _lab.Journal("killed").ReadStates().Where(state => state.Name.Contains("start "));
        Tool killed = _lab.Start($"{Glass} --out killed", SaveOften);
        await _lab.StatusAsync("killed", _ => true);
        await Wait.UntilAsync(() => Starts().Any(start => start.Run.Progress != Run.Whole), "a start saved on its way");
        await killed.KillAsync();

        await _lab.RunAsync("sweep killed");
        await _lab.RunAsync("sweep killed --gamma 0,3");
        await _lab.RunAsync($"{Glass} --gamma 0,3 --out whole");
        Assert.Equal(_lab.Read("whole/results.csv"), _lab.Read("killed/results.csv"));
        Assert.Equal([Run.Whole, Run.Whole], Starts().Select(start => start.Run.Progress));
    }

    [Fact]
    public async Task An_escape_is_extended_by_a_longer_time_limit_and_computed_again_for_another_threshold()
    {
        const string Glass = $"{Method} --until escape --N 16 --T 0.5 --gamma 0,3";
        await _lab.RunAsync($"{Glass} --t-max 4 --out grown");
        Assert.StartsWith(
            "p,N,T,epsilon,gamma,status,samples,escaped,tau_escape,tau_escape_error,speedup,speedup_error,"
            + "energy,energy_error,message\n",
            _lab.Read("grown/results.csv"));
        IReadOnlyDictionary<string, string> trapped = _lab.Results("grown")[0];
        Assert.Equal(("unfinished", ""), (trapped["status"], trapped["tau_escape"]));
        Assert.Contains("the median needs half", trapped["message"]);

        foreach (string change in (string[])["--t-max 300", "--t-max 300 --threshold 0.6"])
        {
            await _lab.RunAsync($"sweep grown {change}");
            string fresh = $"fresh{change.Length}";
            await _lab.RunAsync($"{Glass} {change} --out {fresh}");
            Assert.Equal(_lab.Read($"{fresh}/results.csv"), _lab.Read("grown/results.csv"));
            Assert.All(_lab.Results("grown"), row => Assert.Equal("ok", row["status"]));
        }
    }

    [Theory]
    [InlineData("--T 0.7", "about", false)]
    [InlineData("--T 0.5 --until escape --N 48 --t-max 1e6", "more than", true)]
    public async Task A_dry_run_gives_one_figure_or_a_lower_bound(string options, string word, bool isLowerBound)
    {
        Assert.Matches($"time here +{word} [0-9.]+ ", (await _lab.RunAsync($"{Method} {options} --dry-run")).Output);
        JsonNode cost = await _lab.JsonAsync($"{Method} {options} --dry-run");
        Assert.Equal(isLowerBound, (bool?)cost["is_lower_bound"]);
        Assert.True((double?)cost["core_hours"] < (double?)cost["core_hours_at_most"]);
    }

    [Fact]
    public async Task A_sample_stops_when_told_to_even_while_its_couplings_are_drawn()
    {
        // Drawing these 1.4 GB takes seconds, and the first horizon many more.
        Tool sweep = _lab.Start($"{Method} --T 0.7 --p 4 --N 300 --memory 2G --threads 1 --out run");
        bool HasGrown() => Process.GetProcessById(sweep.Id).WorkingSet64 > 400 << 20;
        await Wait.UntilAsync(() => sweep.HasExited || HasGrown(), sweep);
        sweep.Signal("TERM");
        await sweep.ExitsWithAsync(143);
        Assert.All(_lab.StoredUnits("run"), unit => Assert.Empty(unit.Values));
    }

    [Theory]
    [InlineData("--T 0.7,0.586 --start planted", "T_s = 0.586054")]
    [InlineData("--T 0.7 --N 64,1024 --memory 500M", "--memory")]
    [InlineData("--T 0.7 --samples 0", "--samples")]
    public async Task What_cannot_be_simulated_is_refused(string options, string reason) =>
        await _lab.RefusedAsync($"{Method} {options}", reason);

    private static (string, int) Name(StoredUnit unit) => (string.Join(' ', unit.Point), unit.Index);

    /// <summary>
    /// Waits until some result is in the journal, and a state is saved that is at no horizon and so is in no result.
    /// </summary>
    private async Task SavedBetweenHorizonsAsync(string folder)
    {
        await _lab.StatusAsync(folder, _ => true);
        bool IsBetween(SavedRun state)
        {
            Run saved = state.Run;
            StoredUnit? last = _lab.StoredUnits(folder).LastOrDefault(unit => unit.Index == saved.Index);
            return last is not null && saved.Progress > last.Progress && saved.Values.Length == last.Values.Length;
        }

        await Wait.UntilAsync(() => _lab.Journal(folder).ReadStates().Any(IsBetween), "a sample saved in mid-run");
    }
}
