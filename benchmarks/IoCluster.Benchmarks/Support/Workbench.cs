using System.Diagnostics;
using System.Globalization;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Benchmarks.Support;

/// <summary>A scratch folder in which a benchmark runs the tool as users do.</summary>
internal sealed class Workbench(Tool? tool = null) : IDisposable
{
    private readonly List<Process> _started = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("iocluster-benchmark-").FullName;

    public static void Say(FormattableString line) => Console.WriteLine(line.ToString(CultureInfo.InvariantCulture));

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    /// <summary>The median and the range, as in "1.2 (1.1 to 1.4)".</summary>
    public static string MedianAndRange(IEnumerable<double> values, string format)
    {
        double[] all = [.. values];
        string Text(double value) => value.ToString(format, CultureInfo.InvariantCulture);
        return $"{Text(Median(all))} ({Text(all.Min())} to {Text(all.Max())})";
    }

    public string In(string path) => Path.Combine(Folder, path);

    /// <summary>Starts the tool. What it prints is kept in its standard output.</summary>
    public Process Start(string arguments) => Start((tool ?? Tool.Current).Program, arguments);

    /// <summary>Starts another benchmark in a process of its own.</summary>
    public Process StartBenchmark(string arguments) =>
        Start(Path.Combine(AppContext.BaseDirectory, "IoCluster.Benchmarks"), arguments);

    private Process Start(string program, string arguments)
    {
        var info = new ProcessStartInfo(program, arguments) { WorkingDirectory = Folder };
        info.RedirectStandardOutput = true;
        info.RedirectStandardError = true;
        Process process = Process.Start(info) ?? throw new InvalidOperationException($"{program} did not start.");
        process.BeginErrorReadLine();
        _started.Add(process);
        return process;
    }

    /// <summary>Runs the tool to its end. The peak is of its resident memory, in MiB.</summary>
    public async Task<(double Seconds, double Peak, string Output)> RunAsync(string arguments)
    {
        var clock = Stopwatch.StartNew();
        Process process = Start(arguments);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task exit = process.WaitForExitAsync();
        double peak = 0;
        while (await Task.WhenAny(exit, Task.Delay(50)) != exit)
        {
            peak = Math.Max(peak, Peak(process));
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak, await output)
            : throw new InvalidOperationException($"iocluster {arguments} ended with exit code {process.ExitCode}.");
    }

    /// <summary>Runs the tool to its end, and returns its seconds of CPU. No other process may end meanwhile.</summary>
    public async Task<(double Cpu, double Seconds)> CpuOfAsync(string arguments)
    {
        double before = CpuOfEndedChildren();
        double seconds = (await RunAsync(arguments)).Seconds;
        return (CpuOfEndedChildren() - before, seconds);
    }

    /// <summary>The seconds of CPU that a running process has used so far.</summary>
    public static double Cpu(Process process)
    {
        process.Refresh();
        return process.TotalProcessorTime.TotalSeconds;
    }

    /// <summary>The most memory that a process has had resident so far, in MiB, or 0 if it has ended.</summary>
    public static double Peak(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1048576.0;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    /// <summary>Waits until the <c>status.json</c> of a sweep's folder meets a condition.</summary>
    public async Task<SweepStatus> StatusAsync(string folder, Func<SweepStatus, bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < TimeSpan.FromMinutes(30))
        {
            if (SweepStatus.Read(In($"{folder}/status.json")) is { } status && condition(status))
            {
                return status;
            }

            await Task.Delay(50);
        }

        throw new TimeoutException($"The sweep in {folder} did not get there.");
    }

    /// <summary>Waits for a new count of finished points, since the file is up to a second old otherwise.</summary>
    public async Task<long> NextCountAsync(string folder)
    {
        long old = (await StatusAsync(folder, _ => true)).Done;
        return (await StatusAsync(folder, status => status.Done > old)).Done;
    }

    public void Dispose()
    {
        foreach (Process process in _started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }

    /// <summary>Linux gives this as cutime and cstime, in hundredths of a second.</summary>
    public static double CpuOfEndedChildren()
    {
        string[] afterName = File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ');
        return afterName[13..15].Sum(ticks => double.Parse(ticks, CultureInfo.InvariantCulture)) / 100;
    }
}
