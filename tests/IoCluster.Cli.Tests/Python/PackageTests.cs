namespace IoCluster.Cli.Tests.Python;

/// <summary>Runs the tests in <c>src/python/tests</c>, with this build of the tool on the PATH.</summary>
public sealed class PackageTests
{
    [Fact]
    public async Task The_Python_package_passes_its_tests()
    {
        using var lab = new Lab();
        string python = await Pandas.FindAsync(lab, "scipy", "pytest");
        string package = Path.Combine(Lab.Repository, "src", "python");
        string path = $"{AppContext.BaseDirectory}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}";

        await lab.Start(
            [python, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "--basetemp=scratch", package],
            ("PATH", path),
            ("IOCLUSTER_EXECUTABLE", ""),
            ("PYTHONPATH", package),
            ("MPLBACKEND", "Agg"),
            ("OPENBLAS_NUM_THREADS", "1")).ExitsWithAsync(0);
    }
}
