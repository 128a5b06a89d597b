using System.Diagnostics;
using System.Text;
using IoCluster.Cli.Display;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace IoCluster.Cli.Overview;

/// <summary><c>status --watch</c>: redraws on a screen, and adds a report now and then to a pipe or a file.</summary>
internal static class Watch
{
    /// <summary>A running sweep posts its status this often.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    /// <summary>A sweep that stops while it is watched may be taken over by a standby, or started again.</summary>
    private static readonly TimeSpan Takeover = TimeSpan.FromSeconds(5);

    /// <summary>Shows one look after another until nothing runs or waits, and returns the last.</summary>
    public static Look Run(Func<Look> look, bool json, CancellationToken cancellation)
    {
        IEnumerable<Look> looks = UntilTheEnd(look, cancellation);
        bool canRedraw = !json && !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi;
        return canRedraw ? Redraw(looks) : Log(looks, json);
    }

    private static IEnumerable<Look> UntilTheEnd(Func<Look> look, CancellationToken cancellation)
    {
        Stopwatch? sinceWork = null;
        int stoppedBefore = 0;
        while (true)
        {
            long began = Stopwatch.GetTimestamp();
            Look seen = look();
            TimeSpan cost = Stopwatch.GetElapsedTime(began);
            yield return seen;

            int stopped = seen.States.Count(state => state == SweepStatus.Stopped);
            bool awaitsTakeover = stopped > stoppedBefore && sinceWork?.Elapsed <= Takeover;
            if (seen.States.Any(state => state is SweepStatus.Running or EntryState.Waiting))
            {
                sinceWork = Stopwatch.StartNew();
                stoppedBefore = stopped;
            }
            else if (!awaitsTakeover)
            {
                yield break;
            }

            // Where a look has to read a whole journal, it must not take a core from the sweeps.
            cancellation.WaitHandle.WaitOne(cost > Pause ? 4 * cost : Pause);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The last look is printed whole, also if it is longer than the screen.</summary>
    private static Look Redraw(IEnumerable<Look> looks)
    {
        Look DrawEach(LiveDisplayContext screen)
        {
            // A kill would leave the cursor hidden.
            AnsiConsole.Cursor.Show();
            Look? drawn = null;
            foreach (Look look in looks)
            {
                screen.UpdateTarget(new Text(Terminal.Harmless(look.Text())));
                drawn = look;
            }

            return drawn ?? throw new UnreachableException();
        }

        LiveDisplay display = AnsiConsole.Live(Text.Empty).AutoClear(true).Cropping(VerticalOverflowCropping.Bottom);
        Look last = display.Start(DrawEach);
        Terminal.Print(last.Text());
        return last;
    }

    /// <summary>Prints the first look, each with a changed state, and ever fewer between them.</summary>
    private static Look Log(IEnumerable<Look> looks, bool json)
    {
        var pace = new LogPace();
        Look? printed = null;
        Look? last = null;
        foreach (Look look in looks)
        {
            last = look;
            bool isNews = printed is null || !printed.States.SequenceEqual(look.States);
            if (!isNews && !pace.IsDue)
            {
                continue;
            }

            string gap = printed is null ? "" : "\n";
            if (!TryPrint(json ? look.Json(indented: false) : gap + look.Text()))
            {
                break;
            }

            printed = look;
            pace.Postpone();
        }

        return last ?? throw new UnreachableException();
    }

    /// <summary>False if the reader has gone, as <c>head</c> does. The console's stream hides that.</summary>
    private static bool TryPrint(string text)
    {
        const int StandardOutput = 1;
        const int BrokenPipe = 32;
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
        {
            Terminal.Print(text);
            return true;
        }

        using var handle = new SafeFileHandle(StandardOutput, ownsHandle: false);
        using var direct = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        byte[] bytes = Encoding.UTF8.GetBytes(Terminal.Harmless(text) + "\n");
        try
        {
            // A file must go through the console, which keeps its place among other writers.
            Terminal.Print(console => (direct.CanSeek ? console : direct).Write(bytes));
            return true;
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            return false;
        }
    }
}
