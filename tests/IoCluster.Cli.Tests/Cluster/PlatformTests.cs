using System.Text;
using System.Text.RegularExpressions;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>Old, bare and limited machines. scripts/check-old-linux.sh runs the tool on a real glibc 2.28.</summary>
public sealed partial class PlatformTests : IDisposable
{
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Theory]
    [InlineData("linux-x64")]
    [InlineData("linux-arm64")]
    public void No_native_library_needs_a_newer_glibc_than_RHEL_8_has(string platform)
    {
        string[] libraries = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native"));
        Assert.Contains("libe_sqlite3.so", libraries.Select(Path.GetFileName));
        Assert.All(libraries, library =>
        {
            MatchCollection needs = GlibcVersion().Matches(File.ReadAllText(library, Encoding.Latin1));
            Version? newest = needs.Max(need => Version.Parse(need.Groups[1].Value));
            Assert.True(newest is not null && newest <= new Version(2, 28), $"It needs glibc {newest}.");
        });
    }

    [Theory]
    [InlineData("sweep --T 0.7 --out run")]
    [InlineData("worker --wait")]
    public async Task A_missing_libssl_is_named_before_anything_is_written(string command)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux needs OpenSSL.");

        // The system's search for a library ends at the first file of that name, even if it cannot be loaded.
        foreach (string version in (string[])["4", "3", "1.1", "1.0.2", "1.0.0", "10"])
        {
            _site.Lab.Write($"libssl.so.{version}", "");
        }

        Tool tool = await _site.Lab.Start(command, ("LD_LIBRARY_PATH", _site.Lab.Folder)).ExitsWithAsync(1);
        Assert.Matches(@"\Aerror: .*libssl.*Install the package openssl.*\n\z", tool.Error);
        Assert.Empty(Directory.GetDirectories(_site.Lab.Folder));
    }

    [Theory]
    [InlineData("export DOTNET_GCHeapHardLimit=0x10000000", "", "128M")]
    [InlineData("export DOTNET_GCHeapHardLimit=0x10000000", "--memory 8G", "256M")]
    [InlineData("ulimit -d 1048576", "--memory 8G", "1G")]
    [InlineData("ulimit -v 8388608", "--memory 8G", "4G")]
    public async Task A_worker_offers_no_more_memory_than_it_may_use(string limit, string option, string most)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "sets Linux's limits");
        string[] limited = ["bash", "-c", $"{limit}; exec \"$@\"", "bash"];
        (string, string) asForUsers = ("DOTNET_EnableWriteXorExecute", "1");
        Tool worker = _site.Start(limited, $"worker --wait --threads 1 {option}", asForUsers);
        await worker.SaysAsync("of memory");
        long offered = Sizes.Parse(Offer().Match(worker.Error).Groups[1].Value);
        Assert.InRange(offered, Sizes.Parse("32M"), Sizes.Parse(most));
    }

    [Fact]
    public async Task A_user_with_no_account_and_no_home_can_lend_a_machine()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "needs root on Linux");
        string[] nobody = [Programs.Require("unshare"), "--map-user=54321", "env", "--unset=HOME"];
        _site.Worker("homeless", nobody);
        await _site.Lab.RunAsync("sweep --T 0.7 --out run --threads 0 --listen 127.0.0.1:0 --join-file join.json");
        Assert.Equal("ok", Assert.Single(_site.Lab.Results("run"))["status"]);
    }

    [GeneratedRegex(@"GLIBC_([0-9.]+)\0")]
    private static partial Regex GlibcVersion();

    [GeneratedRegex(@"and (\S+) of memory")]
    private static partial Regex Offer();
}
