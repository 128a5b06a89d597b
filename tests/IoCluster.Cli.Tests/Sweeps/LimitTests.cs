namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Input past a limit is refused before memory or time is spent on it.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("sweep --T 0.7 --gamma 0..1:1e-12", "limit is 1000000")]
    [InlineData("sweep --T 0.7 --gamma log:1..2:1e9", "limit is 1000000")]
    [InlineData("sweep --T 0.7 --gamma 1..9e5:1,1.25..9e5:1,1.5..9e5:1", "limit is 1000000")]
    [InlineData("sweep --T 0.7 --gamma 1..9e5:1,1.5..9e5:1", "limit is 1000000")]
    [InlineData("sweep --p 2..50 --T lin:1..2:10000 --gamma 1..10000:1", "limit is 1000000000")]
    [InlineData("sweep --points /dev/zero", "too long for a line of text")]
    [InlineData("sweep /dev/zero", "at most 1 MB")]
    [InlineData("worker /dev/zero", "is damaged")]
    [InlineData("sweep --T 0.7 --method simulation --p 4 --N 3000", "TB of memory")]
    [InlineData("sweep --T 0.7 --method simulation --N 1000", "--memory")]
    [InlineData("solve --T 0.7 --method simulation --N 1000", "--memory")]
    [InlineData("sweep --T 0.7 --method simulation --samples 1e9", "from 1 to 10000")]
    [InlineData("sweep --T 0.7 --method decimation --grid-size 16385", "from 64 to 16384")]
    [InlineData("sweep --T 0.7 --p 51", "from 2 to 50")]
    [InlineData("sweep --T 0.7 --gamma -1000001", "from -1000000 to 1000000")]
    [InlineData("sweep --T 0.7 --tolerance 9e-12", "from 1e-11 to 0.01")]
    public async Task An_option_past_a_limit_is_refused_in_little_memory_and_time(string command, string cause) =>
        await RefusedAsync(command, cause);

    [Fact]
    public async Task So_is_a_list_of_too_many_points()
    {
        File.WriteAllLines(_lab.In("list.csv"), Enumerable.Repeat("1", 10_000_001).Prepend("T"));
        await RefusedAsync("sweep --points list.csv", "limit of 10000000");
    }

    [Fact]
    public async Task So_is_a_pipe_that_never_ends()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        string[] piped = ["sh", "-c", "(echo T; yes 1) | \"$@\"", "sh", .. Lab.CommandFor("sweep --points -")];
        Tool tool = await _lab.Start(piped, ("DOTNET_GCHeapHardLimit", "0x4000000")).ExitsWithAsync(2);
        Assert.Contains("limit of 10000000", tool.Error);
    }

    /// <summary>The caps are 64 MB of heap and 20 s of CPU, which a busy machine does not use up.</summary>
    private async Task RefusedAsync(string command, string cause)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        Dictionary<string, string> before = _lab.Snapshot();
        string[] capped = ["sh", "-c", "ulimit -t 20 && exec \"$@\"", "sh", .. Lab.CommandFor(command)];
        Tool refused = await _lab.Start(capped, ("DOTNET_GCHeapHardLimit", "0x4000000")).ExitsWithAsync(2);
        Assert.Contains(cause, refused.Error);
        Assert.Equal(before, _lab.Snapshot());
    }
}
