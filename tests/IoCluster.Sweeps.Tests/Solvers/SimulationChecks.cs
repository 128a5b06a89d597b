using IoCluster.Models;
using IoCluster.Physics;
using IoCluster.Physics.Simulation;
using IoCluster.Physics.Tests.Simulation;
using IoCluster.Sweeps.Solvers;
using IoCluster.Tests;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>
/// The statistics that a sound simulation must show. The tests take them from few samples, the benchmark from many.
/// </summary>
internal static class SimulationChecks
{
    /// <summary>
    /// The largest distance of C₁₁, C₁₂ and C₂₁ from the curves of infinite N, until C₁₁ there has fallen to 1/e.
    /// </summary>
    public static (double C11, double C12, double C21) DistanceFromInfiniteN(SimulatedPoint point)
    {
        (Mixture model, double temperature, double gamma) = MixtureAxes.Read(point.Point);
        var solver = new PSpinSolver();
        double tau = solver.Solve(model, temperature, gamma).TauAlpha;
        double[] times = [.. Enumerable.Range(1, 200).Select(i => tau * i / 200)];
        var limit = solver.Curves(model, temperature, gamma, times);
        var simulated = point.Curves(times);
        double Distance(Func<Physics.Correlation, double> exact, int column) =>
            limit.Zip(simulated, (first, second) => Math.Abs(exact(first) - second[column])).Aggregate(Math.Max);
        return (Distance(c => c.C11, 1), Distance(c => c.C12, 2), Distance(c => c.C21, 3));
    }

    /// <summary>By how many combined standard errors a column differs between two rows.</summary>
    public static double ErrorsApart(SimulatedPoint first, SimulatedPoint second, string column) =>
        (first[column] - second[column]) / double.Hypot(first[$"{column}_error"], second[$"{column}_error"]);

    /// <summary>
    /// The scatter of a column between seeds, over the root mean square of the errors that were quoted for it.
    /// </summary>
    public static double ScatterOverError(IReadOnlyList<SimulatedPoint> seeds, string column)
    {
        double scatter = seeds.Select(point => point[column]).StandardDeviation();
        return scatter / seeds.Select(point => point[$"{column}_error"]).RootMeanSquare();
    }

    /// <summary>
    /// The share of the rows that are ok, and the shares of those within one and two errors of the truth.
    /// </summary>
    public static (double Ok, double WithinOne, double WithinTwo) Coverage(
        IReadOnlyList<SimulatedPoint> seeds, string column, double truth)
    {
        double[] misses =
        [
            .. from point in seeds
               where point.Row.Status == Status.Ok
               select Math.Abs(point[column] - truth) / point[$"{column}_error"],
        ];
        double Within(double errors) => (double)misses.Count(miss => miss <= errors) / misses.Length;
        return ((double)misses.Length / seeds.Count, Within(1), Within(2));
    }

    /// <summary>Each value of <c>finite_n.csv</c> beside the simulation's.</summary>
    /// <param name="share">The share of the table's samples that is taken.</param>
    public static IEnumerable<Comparison> CompareWithTable(double share)
    {
        foreach (var system in Reference.Rows("finite_n.csv").GroupBy(row => (row["N"], row["T"])))
        {
            double[][] points = [.. system.Select(row => (double[])[3, row["N"], row["T"], row["gamma"]])];
            string samples = Invariant($"samples={Math.Ceiling(share * system.First()["samples"])}");
            string[] times = double.IsNaN(system.First()["tau_alpha"]) ? ["escape"] : ["alpha", "escape"];
            foreach (string until in times)
            {
                SimulatedPoint[] simulated = SimulatedPoint.Simulate(points, samples, $"until={until}");
                foreach ((IReadOnlyDictionary<string, double> row, SimulatedPoint point) in system.Zip(simulated))
                {
                    Comparison Compare(string column) => new(
                        Invariant($"N = {row["N"]}, T = {row["T"]}, gamma = {row["gamma"]}, until {until}: {column}"),
                        point.Row.Status,
                        new Estimate(point[column], point[$"{column}_error"]),
                        new Estimate(row[column], row[$"{column}_error"]));
                    yield return Compare("energy");
                    yield return Compare($"tau_{until}");
                }
            }
        }
    }

    /// <summary>
    /// For each sample, an energy per spin whose mean is exactly that of equilibrium, at any N and T. Integration by
    /// parts over Gaussian couplings gives ⟨H⟩ = −⟨K(σ₁, σ₁) − K(σ₁, σ₂)⟩/T, where K is the covariance of H.
    /// </summary>
    public static double[] EnergiesFromOverlaps(SimulatedPoint point) => [.. StartsOf(point).Select(key =>
    {
        Landscape landscape = key.Landscape;
        var spins = new Spins(landscape.N);
        spins.Load(new BinaryReader(new MemoryStream(Bench.Finish(key).State)));
        double own =
            (Covariance(landscape, spins.First, spins.First) + Covariance(landscape, spins.Second, spins.Second)) / 2;
        return -(own - Covariance(landscape, spins.First, spins.Second)) / (landscape.N * landscape.Temperature);
    })];

    /// <summary>For each sample at p = 2, the exact energy per spin of its couplings.</summary>
    public static double[] QuadraticEnergies(SimulatedPoint point) =>
        [.. StartsOf(point).Select(QuadraticLandscape.Energy)];

    /// <summary>The mean by which the samples' energies exceed the given ones.</summary>
    public static Estimate EnergyExcess(SimulatedPoint point, double[] expected)
    {
        int place = point.Solver.SampleColumns.ToList().IndexOf("energy");
        double[] excesses = [.. point.Samples().Zip(expected, (line, energy) => line[place] - energy)];
        return new Estimate(excesses.Mean(), excesses.StandardDeviation() / Math.Sqrt(excesses.Length));
    }

    private static IEnumerable<StartKey> StartsOf(SimulatedPoint point)
    {
        var options = new SimulationOptions(point.Settings);
        StartKey StartOf(int index) => options.StartOf(new RunRequest(point.Point, index, Goal: 0));
        return Enumerable.Range(0, options.Samples).Select(StartOf);
    }

    /// <summary>The sum of Π σᵢτᵢ over the index tuples, each with the variance of its coupling.</summary>
    private static double Covariance(Landscape landscape, ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        (Mixture model, int n, _, CouplingKind kind) = landscape;
        int p = landscape.Degree;

        // [d]: the sum over the ordered tuples of d different indices.
        double[] distinct = new double[p + 1];
        distinct[0] = 1;
        for (int i = 0; i < n; i++)
        {
            for (int d = p; d > 0; d--)
            {
                distinct[d] += d * distinct[d - 1] * first[i] * second[i];
            }
        }

        double Sum(int power) => kind == CouplingKind.Distinct ? distinct[power] : Math.Pow(distinct[1], power);
        return model.Terms.Sum(term => term.Weight * Sum(term.Power) / (2 * Math.Pow(n, term.Power - 1)));
    }
}

/// <summary>A simulated value beside that of a table.</summary>
internal sealed record Comparison(string Name, Status Status, Estimate Found, Estimate Expected)
{
    public double ErrorsApart => (Found.Value - Expected.Value) / double.Hypot(Found.Error, Expected.Error);

    public override string ToString() =>
        Invariant($"{Name} = {Found.Value:G4} ± {Found.Error:G2} ({Status.Name()}) ")
        + Invariant($"for {Expected.Value} ± {Expected.Error}, {ErrorsApart:F1} errors apart");
}
