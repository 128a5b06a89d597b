using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Python;

/// <summary>
/// A real Python with pandas, pyarrow and matplotlib: the one that IOCLUSTER_TEST_PYTHON names, or else that on PATH.
/// </summary>
internal static class Pandas
{
    private const string Variable = "IOCLUSTER_TEST_PYTHON";

    /// <summary>
    /// The program. The test is skipped if there is none, but fails if the variable names one that does not work.
    /// </summary>
    public static async Task<string> FindAsync(Lab lab, params string[] morePackages)
    {
        string[] packages = ["pandas", "pyarrow", "matplotlib", .. morePackages];
        const string Probe = "import importlib.util, sys; assert all(map(importlib.util.find_spec, sys.argv[1:]))";
        string? named = Environment.GetEnvironmentVariable(Variable);
        string python = named ?? Programs.Require("python3");
        if (named is null)
        {
            int exitCode = await lab.Start([python, "-c", Probe, .. packages]).ExitAsync();
            string names = string.Join(", ", packages);
            Assert.SkipWhen(exitCode != 0, $"There is no Python with {names} on PATH, and {Variable} is not set.");
        }

        return python;
    }

    /// <summary>Runs a script, whose assertions must hold.</summary>
    public static Task<Tool> RunAsync(Lab lab, string python, string script)
    {
        lab.Write("script.py", script);
        return lab.Start([python, "script.py"], ("MPLBACKEND", "Agg"), ("OPENBLAS_NUM_THREADS", "1")).ExitsWithAsync(0);
    }
}
