using System.Collections.Concurrent;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// Notices a disk or a database that has stopped answering, as while a file server reboots. A thread that waits for one
/// can do nothing else, so each says what it begins, and another looks at intervals whether that has ended.
/// </summary>
internal sealed class Stalls
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.2);

    /// <summary>
    /// These take five seconds. Looks are counted in place of time, since a suspended process has not stalled.
    /// </summary>
    private const int LooksOfAStall = 25;

    private readonly ConcurrentDictionary<Step, bool> _underWay = [];

    /// <summary>Notes that a step begins which may stall. Dispose the step when it ends.</summary>
    public Step Begin()
    {
        var step = new Step(this);
        _underWay[step] = true;
        return step;
    }

    /// <summary>Whether something has stalled. It is to be called once in each <see cref="Interval"/>.</summary>
    public bool Look()
    {
        bool stalled = false;
        foreach (Step step in _underWay.Keys)
        {
            step.Looks++;
            stalled |= step.Looks > LooksOfAStall;
        }

        return stalled;
    }

    /// <summary>Returns when all that is under way now has ended.</summary>
    public Task SettleAsync() => Task.WhenAll(_underWay.Keys.Select(step => step.Ended));

    internal sealed class Step(Stalls stalls) : IDisposable
    {
        private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Looks { get; set; }

        public Task Ended => _ended.Task;

        public void Dispose()
        {
            stalls._underWay.TryRemove(this, out _);
            _ended.TrySetResult();
        }
    }
}
