using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace IoCluster.Cli.Tests.Harness;

/// <summary>A real process, and all that it has printed so far.</summary>
internal sealed class Tool : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();
    private readonly Task _drained;

    public Tool(ProcessStartInfo info)
    {
        info.RedirectStandardInput = true;
        info.RedirectStandardOutput = true;
        info.RedirectStandardError = true;
        info.StandardOutputEncoding = Encoding.UTF8;
        info.StandardErrorEncoding = Encoding.UTF8;
        _process = Process.Start(info) ?? throw new InvalidOperationException($"{info.FileName} did not start.");
        Task output = DrainAsync(_process.StandardOutput, _output);
        Task error = DrainAsync(_process.StandardError, _error);
        _drained = Task.WhenAll(output, error);
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Output => Text(_output);

    public string Error => Text(_error);

    public JsonNode Json => JsonNode.Parse(Output) ?? throw new InvalidOperationException(ToString());

    /// <summary>Waits for its end, and returns the exit code.</summary>
    public async Task<int> ExitAsync()
    {
        await Wait.UntilAsync(() => _process.HasExited && _drained.IsCompleted, this);
        return _process.ExitCode;
    }

    public async Task<Tool> ExitsWithAsync(int code)
    {
        int actual = await ExitAsync();
        Assert.True(actual == code, $"Expected exit code {code}, not {actual}, of {this}");
        return this;
    }

    /// <summary>Waits until it has said this on standard error.</summary>
    public async Task SaysAsync(string text)
    {
        await Wait.UntilAsync(() => Error.Contains(text, StringComparison.Ordinal) || _drained.IsCompleted, this);
        Assert.True(Error.Contains(text, StringComparison.Ordinal), $"Expected '{text}' from {this}");
    }

    /// <summary>kill -9.</summary>
    public async Task KillAsync()
    {
        _process.Kill();
        await ExitAsync();
    }

    /// <summary>The same, and it fails if the process had already ended by itself.</summary>
    public async Task KillWhileItRunsAsync()
    {
        _process.Kill();
        await ExitsWithAsync(OperatingSystem.IsWindows() ? -1 : 128 + 9);
    }

    /// <summary>Sends a signal by its name, such as INT, TERM, STOP or CONT.</summary>
    public void Signal(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {Id.ToString(CultureInfo.InvariantCulture)}"]);
        kill.WaitForExit();
    }

    public override string ToString() =>
        $"{string.Join(' ', _process.StartInfo.ArgumentList.Select(Path.GetFileName))}\n" +
        $"--- stdout:\n{Tail(Output)}\n--- stderr:\n{Tail(Error)}";

    public void Dispose()
    {
        // Killing a tree of processes is slow, since it looks at all of the machine's, even if this one has ended.
        if (!_process.HasExited)
        {
            _process.Kill(entireProcessTree: true);
        }

        _process.WaitForExit();
        _process.Dispose();
    }

    private static string Tail(string text) => text[Math.Max(0, text.Length - 4000)..];

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }

    private static async Task DrainAsync(StreamReader reader, StringBuilder text)
    {
        char[] buffer = new char[4096];
        int length = await reader.ReadAsync(buffer);
        while (length > 0)
        {
            lock (text)
            {
                text.Append(buffer, 0, length);
            }

            length = await reader.ReadAsync(buffer);
        }
    }
}
