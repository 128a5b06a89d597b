using System.Diagnostics;

namespace IoCluster.Cli.Tests.Cluster.Fixtures;

/// <summary>Programs of the system that tests lean on. A test is skipped where one is missing.</summary>
internal static class Programs
{
    public static string? Find(string name, params IEnumerable<string> otherFolders)
    {
        string[] folders =
            [.. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':'), "/usr/sbin", "/sbin", .. otherFolders];
        return folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
    }

    public static string Require(string name, params IEnumerable<string> otherFolders)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), $"needs {name} on Linux or macOS");
        string? path = Find(name, otherFolders);
        Assert.SkipWhen(path is null, $"needs {name}");
        return path;
    }

    /// <summary>What goes before a command to confine it to the first core that this process may use.</summary>
    public static string[] OnOneCore()
    {
        string cores = Run("taskset", "--cpu-list", "--pid", $"{Environment.ProcessId}").Split(':')[1].Trim();
        return [Require("taskset"), "--cpu-list", cores.Split(',', '-')[0]];
    }

    /// <summary>Runs a program to its end, and returns its exit code and all that it printed.</summary>
    public static (int Code, string Text) Try(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = start.RedirectStandardInput = true;
        using Process process = Process.Start(start)
            ?? throw new InvalidOperationException($"{start.FileName} did not start.");
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
        }

        string text = output.GetAwaiter().GetResult() + errors.GetAwaiter().GetResult();
        process.WaitForExit();
        return (process.ExitCode, text);
    }

    public static string Run(ProcessStartInfo start)
    {
        (int code, string text) = Try(start);
        Assert.True(code == 0, $"{start.FileName} {string.Join(' ', start.ArgumentList)} ended with {code}: {text}");
        return text;
    }

    public static string Run(string name, params IEnumerable<string> arguments) =>
        Run(new ProcessStartInfo(Require(name), arguments));
}
