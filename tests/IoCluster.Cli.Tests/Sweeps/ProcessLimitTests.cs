namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Limits that a shell or a scheduler sets. Bash counts sizes in KiB.</summary>
public sealed class ProcessLimitTests : IDisposable
{
    private const string Sweep = "sweep --T 0.7,0.8 --gamma 0..5:0.01 --threads 2 --out run";

    private readonly Lab _lab = new();

    public ProcessLimitTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux's limits are read.");

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("ulimit -n 32", "open files (ulimit -n) is 32. Raise it to 256")]
    [InlineData("ulimit -n 128", "open files (ulimit -n) is 128. Raise it to 256")]
    [InlineData("ulimit -v 2097152", "address space (ulimit -v) is 2048 MiB. Raise it to 2560 MiB")]
    [InlineData("ulimit -f 10240", "file size (ulimit -f) is 10 MiB. Raise it to 64 MiB")]
    [InlineData("export DOTNET_GCHeapHardLimit=0x1000000", "DOTNET_GCHeapHardLimit) is 16 MiB. Raise it to 64 MiB")]
    public async Task A_limit_that_is_too_low_is_named_before_anything_is_written(string limit, string words)
    {
        Assert.Contains(words, (await StartUnder(limit, Sweep).ExitsWithAsync(1)).Error);
        Assert.Empty(_lab.Snapshot());
    }

    [Theory]
    [InlineData("ulimit -n 256 -v 2621440 -f 65536")]
    [InlineData("export DOTNET_GCHeapHardLimit=0x4000000")]
    public async Task The_least_limits_that_the_manual_names_are_enough(string limits)
    {
        await StartUnder(limits, Sweep).ExitsWithAsync(0);
        Assert.Equal(1002, _lab.Results("run").Count);
        Assert.True(File.Exists(_lab.In("run/speedup.png")));
    }

    [Fact]
    public async Task A_table_that_outgrows_the_limit_on_file_size_names_it_and_loses_nothing()
    {
        const string Large = "sweep --model oscillator --T 1..4:0.3 --gamma 0.001..100:0.001 --out run";
        Tool sweep = await StartUnder("ulimit -f 65536", Large).ExitsWithAsync(1);
        Assert.Contains("file size (ulimit -f) is 64 MiB", sweep.Error);
        Assert.DoesNotContain("   at ", sweep.Error);
        Assert.InRange((long?)(await _lab.JsonAsync("status run"))["done"] ?? 0, 500_000, 1_100_000);
    }

    /// <summary>The runtime's usual way to map compiled code counts against these limits, so it is on.</summary>
    private Tool StartUnder(string limit, string command) => _lab.Start(
        ["bash", "-c", $"{limit} && exec \"$@\"", "bash", .. Lab.CommandFor(command)],
        ("DOTNET_EnableWriteXorExecute", "1"));
}
