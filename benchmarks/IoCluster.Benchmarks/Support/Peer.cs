using System.Diagnostics;

namespace IoCluster.Benchmarks.Support;

/// <summary>A script in another language, which a benchmark talks to line by line.</summary>
internal static class Peer
{
    /// <summary>The path of a script in the folder <c>peers</c>.</summary>
    public static string Script(string name) => Path.Combine(AppContext.BaseDirectory, "peers", name);

    public static Process Start(ProcessStartInfo info)
    {
        info.RedirectStandardInput = true;
        info.RedirectStandardOutput = true;
        return Process.Start(info) ?? throw new InvalidOperationException($"{info.FileName} did not start.");
    }

    /// <summary>The next line that it prints.</summary>
    public static async Task<string> AnswerAsync(Process peer) =>
        await peer.StandardOutput.ReadLineAsync()
            ?? throw new InvalidOperationException($"{peer.StartInfo.FileName} ended early: see its message above.");
}
