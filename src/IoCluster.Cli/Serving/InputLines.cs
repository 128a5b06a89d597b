using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace IoCluster.Cli.Serving;

/// <summary>
/// The lines of a stream, without the blank ones. A thread of its own reads them, so that the end of the stream is
/// noticed in the middle of a long computation, and a signal in the middle of a long silence.
/// </summary>
internal sealed class InputLines
{
    /// <summary>A long file of requests waits in its pipe and not in memory.</summary>
    private const int MostWaiting = 16;

    private readonly BlockingCollection<string> _waiting;

    /// <param name="stream">Text in UTF-8.</param>
    /// <param name="endsProcess">Whether the process ends as soon as the stream does.</param>
    public InputLines(Stream stream, bool endsProcess)
    {
        // A reader that waited for room would not see the end.
        _waiting = endsProcess ? [] : new BlockingCollection<string>(MostWaiting);
        new Thread(() => Read(stream, endsProcess)) { IsBackground = true, Name = "input" }.Start();
    }

    /// <summary>Waits for the next line. It is null once there are no more.</summary>
    public string? Next(CancellationToken cancellation) =>
        _waiting.TryTake(out string? line, Timeout.Infinite, cancellation) ? line : null;

    private void Read(Stream stream, bool endsProcess)
    {
        using var reader = new StreamReader(stream, Encoding.UTF8, bufferSize: 1 << 16);
        while (reader.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                _waiting.Add(line);
            }
        }

        if (endsProcess)
        {
            // An orderly stop might hang with nobody left to end it, and a kill loses nothing that is stored.
            Process.GetCurrentProcess().Kill();
        }

        _waiting.CompleteAdding();
    }
}
