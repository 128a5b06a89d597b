using System.Text;
using System.Text.Json.Nodes;
using IoCluster.Tests;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>What people type, and what they get for it.</summary>
public sealed class TypingTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_sweep_writes_the_reference_values_in_the_promised_columns()
    {
        Tool sweep = await _lab.RunAsync("sweep --T 0.55,0.613,0.62,0.65 --gamma 0..10:0.1 --out runs/first");

        Assert.Contains("404 computed, 0 reused\n303 ok, 101 frozen", sweep.Output);
        Assert.StartsWith(
            "p,T,epsilon,gamma,status,tau_alpha,tau_alpha_error,speedup,plateau,c12_peak,t_peak,message\n3,0.55,",
            Encoding.Latin1.GetString(File.ReadAllBytes(_lab.In("runs/first/results.csv"))));
        Assert.Equal("PNG"u8, File.ReadAllBytes(_lab.In("runs/first/speedup.png")).AsSpan(1, 3));
        var pairs = _lab.Results("runs/first")
            .Join(
                Reference.Rows("tau_alpha.csv"),
                row => (3.0, row.Number("T"), row.Number("gamma")),
                reference => (reference["p"], reference["T"], reference["gamma"]),
                (row, reference) => (Actual: row.Number("tau_alpha"), Expected: reference["tau_alpha"]))
            .ToList();
        Assert.Equal(20, pairs.Count);
        Assert.All(pairs, tau => Assert.Equal(tau.Expected, tau.Actual, 1e-8 * Math.Min(tau.Expected, 1e9)));
        var frozen = _lab.Results("runs/first")[0];
        Assert.Equal(
            ("inf", "", "0", ""), (frozen["tau_alpha"], frozen["speedup"], frozen["c12_peak"], frozen["t_peak"]));
        Assert.Equal(_lab.Read("runs/first/results.csv"), (await _lab.RunAsync("export runs/first")).Output);
    }

    [Fact]
    public async Task Solve_gives_one_row_with_its_speedup_and_its_curve()
    {
        JsonNode row = await _lab.JsonAsync("solve --T 0.613 --gamma 2.4 --curve c.csv --at 10,0.3");

        Assert.Equal(69694.4628564 / 12103.7425914, (double?)row["speedup"] ?? 0, 1e-7);
        Assert.Equal(("ok", null), ((string?)row["status"], (string?)row["message"]));
        IReadOnlyList<IReadOnlyDictionary<string, string>> curve = CsvText.Rows(_lab.Read("c.csv"));
        Assert.Equal(["t", "C11", "C12", "C21"], curve[0].Keys);
        Assert.Equal(0.556546842891, curve[0].Number("C11"), 1e-6);
        Assert.Equal(-0.106550681298, curve[1].Number("C21"), 1e-6);
        Assert.Equal(["c.csv"], Directory.GetFileSystemEntries(_lab.Folder).Select(Path.GetFileName));

        JsonNode frozen = await _lab.JsonAsync("solve --epsilon 0");
        Assert.Equal(
            ("frozen", null, 0.5),
            ((string?)frozen["status"], (double?)frozen["tau_alpha"], (double?)frozen["plateau"]));
    }

    [Theory]
    [InlineData("--T 0.65 --gamma -2.4")]
    [InlineData("--T=.65 --gamma=-24E-1 --p 3.0")]
    [InlineData("--t 0.65 --γ −2.4")]
    [InlineData("-T 0.65 —gamma -2.4..-2.4:1")]
    [InlineData("--T 0.65, 0.65 --gamma -2.4 , -2.40")]
    public async Task Options_are_read_as_meant(string options)
    {
        JsonNode row = await _lab.JsonAsync($"solve {options}");
        Assert.Equal((3, 0.65, -2.4), ((int?)row["p"], (double?)row["T"], (double?)row["gamma"]));
    }

    [Theory]
    [InlineData("sweep --T 0.7 --gamma 0:0.1:2.4", "0..2.4:0.1")]
    [InlineData("sweep --T 0,613", "decimals take a point")]
    [InlineData("sweep --T 0.7 --gama 1", "Did you mean --gamma?")]
    [InlineData("swep --T 0.7", "Did you mean sweep?")]
    [InlineData("sweep --T 0.7 --epsilon 0.1", "only one")]
    [InlineData("sweep --gamma 1", "--T")]
    [InlineData("sweep --T", "needs a value")]
    [InlineData("sweep --T 0.7 --T 0.8", "twice")]
    [InlineData("sweep --T 0.7 0.8", "joined by commas")]
    [InlineData("sweep --p 3 4 5 --T 0.7", "--p 3,4,5")]
    [InlineData("sweep --T 0.7 --output run", "Did you mean --out?")]
    [InlineData("sweep run --resume", "name of its folder")]
    [InlineData("sweep --T T_d", "--epsilon")]
    [InlineData("sweep --T 0.7 --grid-size 512", "does not use it")]
    [InlineData("sweep --T 0.7 --threads 0", "--listen")]
    [InlineData("sweep --T 0.7 --threads 1e9", "from 0 to 4096")]
    [InlineData("sweep missing.toml", "missing.toml")]
    [InlineData("solve --T 0.7 --gamma 2,4", "decimals take a point")]
    [InlineData("solve --T 0.7 --at 1", "--curve")]
    [InlineData("solve --T 0.7 --curve c.csv --at -1", "--at")]
    [InlineData("solve --T 0.7 --curve nowhere/c.csv", "no folder")]
    [InlineData("status nowhere", "no folder nowhere")]
    [InlineData("export .", "holds no sweep")]
    public async Task A_mistake_is_refused_with_the_way_out(string command, string words) =>
        await _lab.RefusedAsync(command, words);

    [Fact]
    public async Task No_locale_changes_a_byte()
    {
        List<string> outputs = [];
        foreach (string locale in (string[])["C", "de_DE.UTF-8", "tr_TR.ISO-8859-9", "ar_SA.UTF-8"])
        {
            (string, string)[] environment =
                [("LC_ALL", locale), ("LANG", locale), ("DOTNET_SYSTEM_GLOBALIZATION_INVARIANT", "0")];
            Tool sweep = await _lab.RunAsync(
                $"sweep --EPSILON LIN:-0.1..1e-5:3 --gamma -1.5 --UNTIL DECAY --out {locale} --json", environment);
            outputs.Add(sweep.Output + _lab.Read($"{locale}/results.csv") + _lab.Read($"{locale}/sweep.toml"));
        }

        Assert.Contains(",1e-05,-1.5,ok,", Assert.Single(outputs.Distinct()));
    }

    [Fact]
    public async Task A_sweep_file_names_its_folder_and_gives_way_to_options()
    {
        _lab.Write("near.toml", "p = [3, 4]\nepsilon = 0.1\ngamma = \"0..9:1\"\nthreads = 1\n");
        await _lab.RunAsync("sweep near.toml --gamma 2");
        IEnumerable<string> points = _lab.Results("near").Select(row => $"{row["p"]} {row["epsilon"]} {row["gamma"]}");
        Assert.Equal(["3 0.1 2", "4 0.1 2"], points);
        Assert.Equal(2, (int?)(await _lab.JsonAsync("sweep near/sweep.toml"))["reused"]);
    }

    [Fact]
    public async Task Other_peoples_files_in_the_folder_are_never_overwritten()
    {
        Directory.CreateDirectory(_lab.In("theirs"));
        _lab.Write("theirs/results.csv", "a year of work");
        await _lab.RefusedAsync("sweep --T 0.7 --out theirs", "results.csv", "would be overwritten");
        await _lab.RefusedAsync("sweep --T 0.7 --out theirs/results.csv", "is a file");

        File.Move(_lab.In("theirs/results.csv"), _lab.In("theirs/notes.csv"));
        await _lab.RunAsync("sweep --T 0.7 --out theirs");
        Assert.Equal("a year of work", _lab.Read("theirs/notes.csv"));
        await _lab.RefusedAsync("export theirs --output theirs/journal.db", ".csv");
    }

    [Fact]
    public async Task Output_can_be_piped_into_head()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        await _lab.RunAsync("sweep --model sleepy --T 1 --gamma 1..9000:1 --out run");
        string[] export = Lab.CommandFor("host export run");
        Tool pipe = await _lab.Start(["sh", "-c", "\"$@\" | head -n 1", "sh", .. export]).ExitsWithAsync(0);
        Assert.Equal(("T,gamma,status,tau_alpha,speedup,message\n", ""), (pipe.Output, pipe.Error));
    }
}
