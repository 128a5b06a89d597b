using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace IoCluster.Cli.Display;

/// <summary>
/// Results go to standard output, and progress and messages to standard error. The work never waits for a message to be
/// read, and a signal ends the wait for a result to be read.
/// </summary>
internal static class Terminal
{
    /// <summary>Messages beyond so many unread ones are dropped, so that they cannot fill the memory.</summary>
    private const int MostUnread = 10_000;

    /// <summary>A pipe that takes no message for this long has no reader.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>The same after a signal, when the process has two seconds left.</summary>
    private static readonly TimeSpan LastPatience = TimeSpan.FromSeconds(1);

    private static readonly WriterThread Messages = new();
    private static readonly WriterThread Results = new();

    /// <summary>Whether the last message that was written is also the last that was posted.</summary>
    public static bool IsUpToDate => Messages.Latest.IsCompleted;

    private static bool OutputIsScreen { get; set; }

    private static bool ErrorIsScreen { get; set; }

    private static CancellationToken Stop { get; set; }

    /// <summary>The write that was last waited for in vain. Until it is done, later waits are cut short.</summary>
    private static Task Stalled { get; set; } = Task.CompletedTask;

    /// <summary>Called at the start, since a terminal that has been closed no longer looks like one.</summary>
    public static void Open(CancellationToken stop)
    {
        OutputIsScreen = !Console.IsOutputRedirected;
        ErrorIsScreen = !Console.IsErrorRedirected;
        Stop = stop;
    }

    /// <summary>
    /// Prints a result. It is an error if a file or a pipe does not take it, but not if a screen has gone away.
    /// </summary>
    public static void Print(string text)
    {
        if (OutputIsScreen)
        {
            WriteResults(() => IfAnyoneListens(() => Console.Out.WriteLine(Harmless(text))));
        }
        else
        {
            Print(stream => stream.Write(Plain(text)));
        }
    }

    /// <summary>Prints results that are too long to hold, such as a table.</summary>
    public static void Print(Action<Stream> write) => WriteResults(() =>
    {
        using Stream output = Console.OpenStandardOutput();
        write(output);
    });

    public static void Say(string message) => Post(() =>
    {
        if (ErrorIsScreen)
        {
            Console.Error.WriteLine(Harmless(message));
        }
        else
        {
            using Stream log = OpenLog();
            log.Write(Plain(message));
        }
    });

    /// <summary>The log of a worker or a queue spans weeks, so each line has its time.</summary>
    public static void Log(string message) =>
        Say(string.Create(CultureInfo.InvariantCulture, $"{DateTime.Now:yyyy-MM-dd HH:mm:ss} {message}"));

    /// <summary>Writes to standard error when its turn comes.</summary>
    public static void Post(Action write)
    {
        if (Messages.Backlog < MostUnread)
        {
            Messages.Post(() => IfAnyoneListens(write));
        }
    }

    /// <summary>
    /// Waits for the messages to be written. The wait for a pipe is limited, since its reader may never come back.
    /// </summary>
    public static void Flush() => WaitFor(Messages.Latest, ErrorIsScreen ? Timeout.InfiniteTimeSpan : Patience);

    /// <summary>
    /// Names and messages come from other people's machines and files, and must not steer the terminal.
    /// </summary>
    public static string Harmless(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));

    private static void WriteResults(Action write)
    {
        Flush();
        Task written = Results.Post(write);
        if (!WaitFor(written, Timeout.InfiniteTimeSpan))
        {
            throw new OperationCanceledException(Stop);
        }

        written.GetAwaiter().GetResult();
    }

    /// <summary>Returns whether the write is done. A signal cuts even an endless wait short.</summary>
    private static bool WaitFor(Task write, TimeSpan patience)
    {
        bool hasStalled = !Stalled.IsCompleted;
        if (hasStalled && patience != Timeout.InfiniteTimeSpan)
        {
            patience = TimeSpan.Zero;
        }

        try
        {
            Task.WaitAny([write], (int)patience.TotalMilliseconds, Stop);
        }
        catch (OperationCanceledException)
        {
            Task.WaitAny([write], hasStalled ? LastPatience / 4 : LastPatience);
        }

        if (!write.IsCompleted && !hasStalled)
        {
            Stalled = write;
        }

        return write.IsCompleted;
    }

    /// <summary>
    /// On Unix the console's streams share one lock, so a full pipe behind one would block the other. A pipe is
    /// therefore written directly. A file must go through the console, which keeps its place among other writers.
    /// </summary>
    private static Stream OpenLog()
    {
        if (OperatingSystem.IsWindows())
        {
            return Console.OpenStandardError();
        }

        const int StandardError = 2;
        var handle = new SafeFileHandle(StandardError, ownsHandle: false);
        var direct = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        return direct.CanSeek ? Console.OpenStandardError() : direct;
    }

    /// <summary>A terminal that was closed, or a log on a full disk, is no reason to give up the work.</summary>
    private static void IfAnyoneListens(Action write)
    {
        try
        {
            write();
        }
        catch (IOException)
        {
            // There is nowhere left to say so.
        }
    }

    /// <summary>
    /// A screen has its own encoding. A file or a pipe gets UTF-8 and LF, whatever the locale and the system.
    /// </summary>
    private static byte[] Plain(string text) => Encoding.UTF8.GetBytes(Harmless(text) + "\n");
}
