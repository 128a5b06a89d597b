using System.Diagnostics;
using System.Runtime.InteropServices;

namespace IoCluster.Cli;

/// <summary>
/// Turns Ctrl-C, SIGTERM, a closed terminal or a scheduler's warning into a cancellation. If the process outlasts that,
/// another Ctrl-C or SIGTERM ends it at once, which loses nothing stored. Under nohup the runtime leaves SIGHUP
/// ignored.
/// </summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>
    /// The time that a clean stop may take. A second signal within it only repeats the first, as <c>timeout</c> does.
    /// </summary>
    private static readonly TimeSpan StoppingTime = TimeSpan.FromSeconds(2);

    /// <summary>Windows ends a process five seconds after its console is closed, or when the handler returns.</summary>
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(4.5);

    private readonly CancellationTokenSource _source = new();
    private readonly TaskCompletionSource _ended = new();
    private readonly Stopwatch _sinceFirst = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, .. SchedulersWarnings()];
        _registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token => _source.Token;

    public ExitCode ExitCode { get; private set; } = ExitCode.Interrupted;

    /// <summary>The handlers stay until the process is gone, since a repeated signal would otherwise kill it.</summary>
    public void Dispose()
    {
        _ended.TrySetResult();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => GC.KeepAlive(_registrations);
    }

    /// <summary>The signals that announce a job's time limit. .NET has no names for them.</summary>
    private static PosixSignal[] SchedulersWarnings()
    {
        const PosixSignal User1 = (PosixSignal)10;
        const PosixSignal User2 = (PosixSignal)12;
        const PosixSignal CpuTimeLimit = (PosixSignal)24;
        return OperatingSystem.IsLinux() ? [User1, User2, CpuTimeLimit] : [];
    }

    private void Handle(PosixSignalContext context)
    {
        bool canInsist = context.Signal is PosixSignal.SIGINT or PosixSignal.SIGTERM;
        lock (_sinceFirst)
        {
            bool killsProcess = canInsist && _sinceFirst.Elapsed >= StoppingTime;
            context.Cancel = !killsProcess;
            _sinceFirst.Start();
        }

        ExitCode = context.Signal == PosixSignal.SIGINT ? ExitCode.Interrupted : ExitCode.Terminated;
        _ = _source.CancelAsync();
        if (OperatingSystem.IsWindows() && context.Signal != PosixSignal.SIGINT)
        {
            _ended.Task.Wait(ClosingTime);
        }
    }
}
