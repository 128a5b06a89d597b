using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>The ways by which a list or a path reaches the program.</summary>
public sealed class PipesAndPathsTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("cat list.csv | \"$@\" --points -")]
    [InlineData("\"$@\" --points /dev/stdin < list.csv")]
    [InlineData("\"$@\" --points <(cat list.csv)")]
    public async Task A_list_comes_from_a_pipe_and_the_folder_keeps_it(string script)
    {
        _lab.Write("list.csv", "\uFEFFT,gamma,note\n0.7,1,a\n#0.75,1,b\n0.8,2,c\n");
        Tool sweep = await Shell(script, "sweep --model sleepy --out run").ExitsWithAsync(0);

        Assert.Contains("note: read 2 points from", sweep.Error);
        Assert.Contains("note: ignored 'note'; skipped line 3", sweep.Error);
        Assert.Equal(["0.7 1", "0.8 2"], _lab.Results("run").Select(row => $"{row["T"]} {row["gamma"]}"));
        Assert.Equal(2, (int?)(await _lab.JsonAsync("host sweep run --dry-run"))["known"]);
    }

    [Fact]
    public async Task An_exported_Parquet_table_is_a_list_but_a_table_is_never_the_list_that_replaces_it()
    {
        await _lab.RunAsync("sweep --model sleepy --T 0.7,0.1 --gamma -1e-7,3 --out grid");
        await _lab.RunAsync("host export grid --output list.parquet");
        await Shell("cat list.parquet | \"$@\"", "sweep --model sleepy --points - --out list").ExitsWithAsync(0);
        Assert.Equal(_lab.Read("grid/results.csv"), _lab.Read("list/results.csv"));

        Tool refused = await Shell("\"$@\" < grid/results.csv", "host sweep grid --points -").ExitsWithAsync(2);
        Assert.Contains("would replace that file", refused.Error);
    }

    [Fact]
    public async Task A_sweep_that_waits_for_its_pipe_can_be_stopped()
    {
        await Shell("mkfifo pipe", "").ExitsWithAsync(0);
        Tool sweep = _lab.Start("sweep --points pipe --out run");

        // Opening a pipe to write waits until its reader has it open.
        await using FileStream writer = await Task.Run(
            () => new FileStream(_lab.In("pipe"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
        sweep.Signal("TERM");
        await sweep.ExitsWithAsync(128 + 15);
        Assert.False(Path.Exists(_lab.In("run")));
    }

    [Fact]
    public void Every_table_and_list_that_a_release_stored_is_still_a_list()
    {
        string formats = Path.Combine(Lab.Repository, "tests", "formats");
        string[] files =
        [
            .. Directory.GetFiles(formats, "results.csv", SearchOption.AllDirectories),
            .. Directory.GetFiles(formats, "points-*.csv", SearchOption.AllDirectories),
        ];
        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            Request stored = SweepFile.Read(Path.Combine(file, "..", "sweep.toml"), Sweep.Keys(BuiltIn.Catalog));
            Request solver = stored.Without(key => key is not ("model" or "method"));
            Sweep sweep = Sweep.From(BuiltIn.Catalog, solver.OverriddenBy(Request.Of(("points", file))));
            IEnumerable<string> distinct = CsvText.Rows(File.ReadAllText(file))
                .Select(row => string.Join(' ', sweep.Points.Frame.Names.Select(row.GetValueOrDefault)))
                .Distinct();
            Assert.Equal(distinct.Count(), sweep.Points.RowCount);
        });
    }

    [Fact]
    public async Task Paths_lead_where_they_would_in_the_shell()
    {
        await Shell("mkdir -p far/deep home && ln -s far/deep link", "").ExitsWithAsync(0);
        _lab.Write("list.csv", "T,gamma\n1,1\n");
        _lab.Write("far/list.csv", "T,gamma\n2,2\n");
        _lab.Write("far/deep/run.toml", "model = \"sleepy\"\npoints = \"../list.csv\"\nout = \"~/run\"\n");
        (string, string) home = ("HOME", _lab.In("home"));

        await _lab.RunAsync("host sweep link/run.toml", home);
        await _lab.RunAsync("host export ~/run --output=link/../table.csv", home);
        Assert.Equal("2", Assert.Single(_lab.Results("home/run"))["T"]);
        Assert.Equal(_lab.Read("home/run/results.csv"), _lab.Read("far/table.csv"));
    }

    /// <summary>Runs a script in which "$@" is this iocluster command.</summary>
    private Tool Shell(string script, string command)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs bash.");
        return _lab.Start(["bash", "-c", script, "bash", .. Lab.CommandFor(command)]);
    }
}
