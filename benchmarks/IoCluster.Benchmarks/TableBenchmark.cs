using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>table</c>: the CPU that an export takes, start-up included, against that of computing its rows; the journal's
/// size; and the export of the same points as a shuffled list.
/// </summary>
internal sealed class TableBenchmark : IBenchmark
{
    private const int Gammas = 1000;

    public string Name => "table";

    public async Task RunAsync(string[] args)
    {
        foreach (Tool tool in Tool.All)
        {
            using var bench = new Workbench(tool);
            string axes = $"--epsilon log:1e-4..1:1000 --gamma 0,log:0.1..100:{Gammas - 1}";
            (double sweep, _) = await bench.CpuOfAsync($"sweep {axes} --out grid");
            (double cpu, double seconds) = await ExportAsync(bench, "grid");
            double bytesPerPoint = new FileInfo(bench.In("grid/journal.db")).Length / 1e6;
            Say($"{tool.Name}, a million points: {bytesPerPoint:F1} bytes each in the journal");
            Say($"  the sweep takes {sweep:F1} s of CPU, and its export {cpu:F2} s on {cpu / seconds:F1} cores");
            Say($"  writing the table is 1/{(sweep - cpu) / cpu:F0} of the rest of the sweep");

            foreach (int temperatures in (int[])[100, 1000])
            {
                IEnumerable<string> lines = ShuffledPoints(temperatures).Prepend("epsilon,gamma");
                await File.WriteAllLinesAsync(bench.In("points.csv"), lines);
                await bench.RunAsync($"sweep --points points.csv --out list{temperatures}");
                (double listCpu, _) = await ExportAsync(bench, $"list{temperatures}");
                int listed = temperatures * Gammas;
                Say($"  a shuffled list of {listed:N0}: {listCpu:F2} s, {listCpu / cpu:F1} times that export");
            }
        }
    }

    /// <summary>The median of three.</summary>
    private static async Task<(double Cpu, double Seconds)> ExportAsync(Workbench bench, string folder)
    {
        List<(double Cpu, double Seconds)> rounds = [];
        for (int round = 0; round < 3; round++)
        {
            rounds.Add(await bench.CpuOfAsync($"export {folder} --output table.csv"));
            File.Delete(bench.In("table.csv"));
        }

        return rounds.Order().ElementAt(1);
    }

    private static string[] ShuffledPoints(int temperatures)
    {
        string[] lines =
        [
            .. from i in Enumerable.Range(0, temperatures)
            from j in Enumerable.Range(0, Gammas)
            let epsilon = Math.Pow(1e-4, i / (temperatures - 1.0))
            let gamma = j == 0 ? 0 : 0.1 * Math.Pow(1000, (j - 1.0) / (Gammas - 2))
            select string.Create(CultureInfo.InvariantCulture, $"{epsilon},{gamma}"),
        ];
        new Random(1).Shuffle(lines);
        return lines;
    }
}
