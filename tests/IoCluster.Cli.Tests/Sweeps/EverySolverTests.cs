using System.Text;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>
/// What can befall a sweep, with each real solver. Each solver is a class, since the rows of a theory would run one by
/// one.
/// </summary>
/// <param name="solver">The options that choose the solver and keep its work small.</param>
/// <param name="otherSetting">One that changes its numbers. A solver that has none gets another revision.</param>
public abstract class EverySolverTests(string solver, string otherSetting) : IDisposable
{
    private const int Rows = 5;
    private const string Grid = "--T 1.2 --gamma 2.5,2,1.5,1,0.5";

    private static readonly (string, string)[] German =
        [("LC_ALL", "de_DE.UTF-8"), ("DOTNET_SYSTEM_GLOBALIZATION_INVARIANT", "0")];

    private readonly Lab _lab = new();

    private string Calm => _lab.Read("calm/results.csv");

    public void Dispose()
    {
        _lab.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>It is one story, because starting a process costs far more than these points do.</summary>
    [Fact]
    public async Task A_sweep_that_meets_one_mishap_after_another_ends_in_the_bytes_of_a_calm_one()
    {
        await _lab.RunAsync($"sweep {solver} {Grid} --out calm");
        (string, string)[] revised = otherSetting == "" ? [(Fault.Revision, "0"), (Fault.WrongBy, "3")] : [];
        await _lab.RunAsync($"sweep {solver} {otherSetting} --T 1.2 --gamma 1 --out run", revised);
        string otherTable = _lab.Read("run/results.csv");
        int otherUnits = _lab.StoredUnits("run").Count;
        Assert.DoesNotContain(otherTable.Split('\n')[1], Calm);

        await One_unit_throws_in_a_sweep_file_from_a_German_Windows();
        await It_is_widened_read_and_interrupted();
        await A_bit_flips_and_it_is_killed();
        Directory.Move(_lab.In("run"), _lab.In("moved"));
        await It_goes_on_elsewhere_from_a_list_with_workers_that_are_wrong_or_killed();

        Assert.Equal(Calm, _lab.Read("moved/results.csv"));
        var sound = _lab.StoredUnits("moved").Skip(otherUnits).Where(unit => unit.Status != Status.Failed);
        Assert.Distinct(sound.Select(unit => (unit.Point[^1], unit.Index, unit.Progress)));
        var all = CsvText.Rows((await _lab.RunAsync("export moved --all")).Output);
        var otherRow = CsvText.Rows(otherTable)[0];
        Assert.Contains(all, row => otherRow.All(cell => row[cell.Key] == cell.Value));
    }

    private async Task One_unit_throws_in_a_sweep_file_from_a_German_Windows()
    {
        IEnumerable<string> lines = Lab.Words($"{solver} --T 1.20 --gamma 5e-1,1.0").Chunk(2)
            .Select(option => $"{option[0][2..].ToUpperInvariant()} = \"{option[1]}\"\r\n");
        File.WriteAllText(_lab.In("run.toml"), string.Concat(lines), Encoding.Unicode);
        Tool sweep = await _lab.Start("sweep run.toml", [.. German, (Fault.ThrowAt, "0.5")]).ExitsWithAsync(3);

        Assert.Contains("not used, so these points are computed again", sweep.Error);
        var failed = Assert.Single(_lab.Results("run"), row => row["status"] == "failed");
        Assert.Equal("0.5", failed["gamma"]);
        Assert.Contains("this unit throws", failed["message"]);
        AssertSomeRowsOfCalm(_lab.Read("run/results.csv"));
    }

    private async Task It_is_widened_read_and_interrupted()
    {
        Tool sweep = await StoreOneUnitAsync($"sweep run {Grid} --retry --threads 1", "run");
        AssertSomeRowsOfCalm((await _lab.RunAsync("export run")).Output);
        sweep.Signal("INT");
        Assert.Contains("iocluster sweep run", (await sweep.ExitsWithAsync(130)).Error);
        AssertSomeRowsOfCalm(_lab.Read("run/results.csv"));
    }

    private async Task A_bit_flips_and_it_is_killed()
    {
        FlipABitOfTheLastUnit();
        Tool sweep = await StoreOneUnitAsync("sweep run --retry --threads 1", "run");
        Assert.Contains("1 damaged record", sweep.Error);
        await sweep.KillAsync();
    }

    private async Task It_goes_on_elsewhere_from_a_list_with_workers_that_are_wrong_or_killed()
    {
        const string Worker = "worker join.json --wait --threads 1 --name";
        _lab.Write("list.csv", Calm.Replace(',', ';').Replace('.', ',').ReplaceLineEndings("\r\n"));
        Tool coordinator = _lab.Start(
            "sweep moved --points list.csv --retry --threads 0 --listen 127.0.0.1:0 --join-file join.json --json",
            German);
        Tool wrong = _lab.Start($"{Worker} wrong", (Fault.WrongBy, "1.001"));
        Tool lost = await StoreOneUnitAsync($"{Worker} lost", "moved");
        Assert.Contains("known point", (await wrong.ExitsWithAsync(2)).Error);

        await lost.KillAsync();
        _lab.Start($"host {Worker} heir");
        Assert.InRange((int?)(await coordinator.ExitsWithAsync(0)).Json["reused"] ?? 0, 1, Rows - 1);
    }

    /// <summary>
    /// Starts a process that computes one unit and then stalls, and waits until that unit is in the journal.
    /// </summary>
    private async Task<Tool> StoreOneUnitAsync(string command, string folder)
    {
        int before = _lab.StoredUnits(folder).Count;
        Tool tool = _lab.Start(command, (Fault.StallAfter, "1"));
        await tool.SaysAsync(Fault.Stalled);
        await Wait.UntilAsync(() => _lab.StoredUnits(folder).Count > before, tool);
        return tool;
    }

    private void AssertSomeRowsOfCalm(string table)
    {
        string[] finished =
            [.. table.Split('\n')[1..^1].Where(row => !row.Contains(",unfinished,") && !row.Contains(",failed,"))];
        Assert.InRange(finished.Length, 1, Rows - 1);
        Assert.All(finished, row => Assert.Contains($"\n{row}\n", Calm));
    }

    /// <summary>
    /// Changes a value that no other unit has, wherever it is in the file: SQLite leaves stale copies behind.
    /// </summary>
    private void FlipABitOfTheLastUnit()
    {
        IReadOnlyList<StoredUnit> units = _lab.StoredUnits("run");
        byte[] file = File.ReadAllBytes(_lab.In("run/journal.db"));
        int Find(byte[] bytes) => file.AsSpan().IndexOf(bytes);
        IEnumerable<double> otherValues = units.SkipLast(1).SelectMany(unit => unit.Values);
        IEnumerable<double> coordinates = units.SelectMany(unit => unit.Point);
        IEnumerable<double> unique = units[^1].Values.Except(otherValues).Except(coordinates);
        byte[] stored = unique.Select(BitConverter.GetBytes).First(bytes => Find(bytes) >= 0);
        for (int at = Find(stored); at >= 0; at = Find(stored))
        {
            file[at + 3] ^= 0x10;
        }

        File.WriteAllBytes(_lab.In("run/journal.db"), file);
    }

    public sealed class Collocation() : EverySolverTests("--method collocation", "--tolerance 1e-3");

    public sealed class Decimation() : EverySolverTests("--method decimation --grid-size 128", "--threshold 0.5");

    public sealed class Simulation()
        : EverySolverTests("--method simulation --N 12 --samples 3 --t-max 50", "--seed 2");

    public sealed class Barrier() : EverySolverTests("--model barrier", "--potential 0,0,-1,0,0.25");

    public sealed class SampledBarrier() : EverySolverTests("--model barrier --samples 70", "--seed 2");

    public sealed class Oscillator() : EverySolverTests("--model oscillator", "");
}
