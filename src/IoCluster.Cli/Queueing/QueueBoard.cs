using System.Diagnostics;
using IoCluster.Cli.Display;
using IoCluster.Sweeps.Queueing;

namespace IoCluster.Cli.Queueing;

/// <summary>
/// A running queue's use of its folder. The sweeps go on while that is full or out of reach, with the entries that
/// were last read.
/// </summary>
internal sealed class QueueBoard(QueueFolder folder)
{
    /// <summary>The entries are read at least this often, and the state is marked as fresh.</summary>
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(5);

    private readonly Stopwatch _sinceRead = new();
    private readonly Stopwatch _sincePost = new();
    private readonly HashSet<string> _said = [];
    private DateTime _lastChange;
    private QueueEntry[] _entries = [];
    private EntryState[]? _posted;

    /// <summary>The sound entries. A queue may hold thousands, so they are read only after a change.</summary>
    public IReadOnlyList<QueueEntry> ReadEntries()
    {
        Try(() =>
        {
            DateTime change = Directory.GetLastWriteTimeUtc(folder.Path);
            if (change == _lastChange && _sinceRead.Elapsed < Refresh)
            {
                return;
            }

            QueuedSweep[] found = [.. folder.ReadEntries()];
            foreach (QueuedSweep unreadable in found.Where(sweep => sweep.Entry is null))
            {
                WarnOnce($"{unreadable.Folder}: {unreadable.Reason}");
            }

            _entries = [.. found.Select(sweep => sweep.Entry).OfType<QueueEntry>()];
            _lastChange = change;
            _sinceRead.Restart();
        });
        return _entries;
    }

    /// <summary>Keeps the state file up to date. Its time shows other machines that the queue is alive.</summary>
    public void Post(EntryState[] states, bool isRunning) => Try(() =>
    {
        bool isNews = !isRunning || _posted is null || !states.SequenceEqual(_posted);
        if (!isNews && _sincePost.Elapsed <= Refresh)
        {
            return;
        }

        if (isNews || !folder.TryTouchState())
        {
            string? machine = isRunning ? Environment.MachineName : null;
            folder.WriteState(new QueueState(machine, Environment.ProcessId, states));
        }

        _posted = states;
        _sincePost.Restart();
    });

    private void Try(Action use)
    {
        try
        {
            use();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            WarnOnce($"the queue's folder {folder.Path} cannot be used, and its sweeps go on", error.Message);
        }
    }

    private void WarnOnce(string warning, string? cause = null)
    {
        if (_said.Add(warning))
        {
            Terminal.Log(cause is null ? $"warning: {warning}" : $"warning: {warning}: {cause}");
        }
    }
}
