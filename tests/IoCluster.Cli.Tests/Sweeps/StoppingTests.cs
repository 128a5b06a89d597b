using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Signals that come twice, and output that nobody reads.</summary>
public sealed class StoppingTests : IDisposable
{
    private const string Slow = "sweep --model sleepy --seconds 0.05 --T 1,2 --gamma 1..5000:1 --threads 2 --out run";

    /// <summary>Opens a pipe as descriptor 3, and fills it until it takes no further byte.</summary>
    private const string FillPipe =
        "mkfifo pipe && exec 3<>pipe && dd if=/dev/zero of=pipe bs=1 oflag=nonblock 2>/dev/null";

    private readonly Lab _lab = new();

    public StoppingTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux's signals and GNU dd.");

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("TERM", 143)]
    [InlineData("INT", 130)]
    public async Task A_signal_with_echoes_is_one_clean_stop(string signal, int exitCode)
    {
        Tool sweep = _lab.Start(Slow);
        await _lab.StatusAsync("run", status => status.Done > 0);

        // Signals that are still pending merge, so it takes many for two to arrive.
        Programs.Run("sh", "-c", $"for i in $(seq 200); do kill -s {signal} {sweep.Id} || break; done");

        Assert.Contains("To carry on", (await sweep.ExitsWithAsync(exitCode)).Error);
        Assert.NotEmpty(_lab.Results("run"));
    }

    [Theory]
    [InlineData("2>&3")]
    [InlineData(">&3 2>&3")]
    public async Task With_its_messages_in_a_full_pipe_a_sweep_goes_on_and_stops_in_good_order(string redirection)
    {
        // A changed setting gives the second sweep something to say before it computes.
        await _lab.RunAsync("sweep --model sleepy --T 1 --out run");
        Tool sweep = StartWithFullPipe(Slow, redirection);
        await _lab.StatusAsync("run", status => status.Done > 2);
        sweep.Signal("TERM");

        await sweep.ExitsWithAsync(143);
        Assert.Equal((await _lab.StatusAsync("run", _ => true)).Done, _lab.Results("run").Count);
    }

    [Fact]
    public async Task It_also_finishes_and_prints_its_summary()
    {
        await _lab.RunAsync("sweep --T 0.7 --out run");
        Tool sweep = await StartWithFullPipe("sweep --T 0.8,0.9 --out run --json", "2>&3").ExitsWithAsync(0);
        Assert.Equal(2, (int?)sweep.Json["computed"]);
    }

    [Fact]
    public async Task An_export_that_nobody_reads_ends_at_the_first_signal()
    {
        await _lab.RunAsync("sweep --T 0.7 --out run");
        Tool export = StartWithFullPipe("export run", ">&3");
        await Wait.UntilAsync(() => IsWritingToPipe(export), export);
        export.Signal("TERM");
        await export.ExitsWithAsync(143);
    }

    private static bool IsWritingToPipe(Tool tool) =>
        Programs.Try(new("sh", ["-c", $"grep -qs pipe_write /proc/{tool.Id}/task/*/wchan"])).Code == 0;

    private Tool StartWithFullPipe(string command, string redirection) =>
        _lab.Start(["sh", "-c", $"{FillPipe}; exec \"$@\" {redirection}", "sh", .. Lab.CommandFor(command)]);
}
