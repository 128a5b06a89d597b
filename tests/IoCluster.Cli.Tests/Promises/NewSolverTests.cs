using System.Text.Json.Nodes;
using System.Xml.Linq;
using IoCluster.Cli.Tests.Dashboard;
using IoCluster.Cli.Tests.Python;

namespace IoCluster.Cli.Tests.Promises;

/// <summary>Each of the test host's two examples is one file and one line in the catalog.</summary>
public sealed class NewSolverTests
{
    [Fact]
    public async Task A_solver_of_one_file_works_in_a_sweep_a_plot_the_dashboard_and_Python()
    {
        using var lab = new Lab();
        await lab.RunAsync("host sweep --model arrhenius --barrier 2 --T 1,2 --gamma 1,2,3 --out run");
        double[] speedups = [2, 5, 10, 2, 5, 10];
        Assert.Equal(speedups, lab.Results("run").Select(row => Math.Round(row.Number("speedup"), 10)));
        Assert.Equal(Math.Exp(2) / 2, lab.Results("run")[0].Number("tau_alpha"), 1e-12);

        await lab.RunAsync("host plot run --output speedup.svg");
        Assert.Contains("T = 2", XDocument.Load(lab.In("speedup.svg")).Root?.Value);

        Served served = await Served.StartAsync(lab, "run");
        JsonNode map = await served.AskAsync("map?column=speedup");
        Assert.Equal(speedups.Order(), map["values"].Numbers().Select(value => Math.Round(value, 10)).Order());
        JsonNode point = await served.AskAsync("point?T=2&gamma=3");
        Assert.Equal(1 / Math.E, point["curves"]?["C11"].Numbers()[10] ?? 0, 1e-12);

        string python = await Pandas.FindAsync(lab);
        const string Script = """
            import math, iocluster
            row = iocluster.solve(model="arrhenius", barrier=3, T=1, gamma=2)
            assert math.isclose(row["tau_alpha"], math.exp(3) / 5), row
            assert iocluster.read("run").speedup.round(10).tolist() == [2, 5, 10, 2, 5, 10]
            """;
        await lab.Start(
            [python, "-c", Script],
            ("IOCLUSTER_EXECUTABLE", Path.Combine(AppContext.BaseDirectory, "IoCluster.TestHost")),
            ("PYTHONPATH", Path.Combine(Lab.Repository, "src", "python")),
            ("OPENBLAS_NUM_THREADS", "1")).ExitsWithAsync(0);
    }

    [Fact]
    public async Task A_solver_of_runs_in_one_file_gives_its_mean_and_re_uses_its_runs()
    {
        using var lab = new Lab();
        await lab.RunAsync("host sweep --model hopping --T 0.5,1 --gamma 0,2 --samples 100 --out run");
        await lab.RunAsync("host sweep run --samples 400");

        Assert.Equal(4 * 400, lab.StoredUnits("run").Count);
        Assert.Equal(4, lab.Results("run").Count);
        Assert.All(lab.Results("run"), row =>
        {
            // The deviation of an exponential distribution is its mean.
            double mean = Math.Exp(1 / row.Number("T")) / (1 + Math.Pow(row.Number("gamma"), 2));
            double error = mean / Math.Sqrt(400);
            Assert.Equal(mean, row.Number("tau_alpha"), 3 * error);
            Assert.Equal(error, row.Number("tau_alpha_error"), 0.25 * error);
        });
    }
}
