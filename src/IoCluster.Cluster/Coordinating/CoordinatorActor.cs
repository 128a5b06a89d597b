using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Coordinating;

/// <summary>
/// The persistent actor around a <see cref="Coordinator"/>: it gives it messages, time and the journal, one at a time.
/// </summary>
internal sealed class CoordinatorActor(Journal journal, Course course, Seat seat, CoordinatorActor.Outlet outlet)
    : JournalActor(journal)
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan LongestTick = 2 * TickInterval;

    private readonly Coordinator _coordinator = new(course, seat, outlet.Say);
    private readonly Stopwatch _sinceTick = Stopwatch.StartNew();
    private ICancelable? _ticks;
    private bool _commitIsDue;

    protected override void OnRecover(object message)
    {
        if (message is RecoveryCompleted)
        {
            // This record takes the next sequence number, so an earlier coordinator that wakes up can write no more.
            // Only then is the journal known to be complete.
            byte[] started = RecordFormat.Encode(SweepStarted.Now(course.Book.Sweep));
            Store(new Commit(States: [], Records: [started], Conclude: _ => Begin()));
        }
    }

    protected override void OnCommand(object message)
    {
        switch (message)
        {
            case IMessage received:
                _coordinator.Handle(received, Sender);
                break;
            case HubActor.Presence presence:
                _coordinator.Hear(presence, Sender);
                break;
            case Drain:
                _coordinator.Drain();
                EndIfDrained();
                break;
            case HubActor.Lost lost:
                _coordinator.Lose(lost.Address);
                break;
            case Tick:
                // Time in which this process was frozen, or waited for its journal, is not held against the tasks.
                TimeSpan elapsed = _sinceTick.Elapsed;
                _coordinator.Tick(elapsed < LongestTick ? elapsed : LongestTick);
                _sinceTick.Restart();
                Publish();
                break;
            case CommitNow:
                _commitIsDue = false;
                StoreNextCommit();
                break;
        }

        // It goes to the back of the mailbox, so that every block that is already waiting can join the commit.
        if (_coordinator.HasUncommitted && !_commitIsDue)
        {
            _commitIsDue = true;
            Self.Tell(new CommitNow());
        }
    }

    protected override void OnFailure(Exception cause) => outlet.Ended.TrySetResult(cause);

    /// <summary>A restart would forget what went wrong. Whoever started this actor decides what happens next.</summary>
    protected override void PreRestart(Exception reason, object message) => outlet.Ended.TrySetException(reason);

    protected override void PostStop()
    {
        _ticks?.Cancel();
        seat.Quarantine.ReleaseAll(seat.Sweep);
        course.Book.JudgeAll();
        outlet.Status = _coordinator.Status();
    }

    private void Begin()
    {
        course.Replay.CatchUp();
        IScheduler scheduler = Context.System.Scheduler;
        _ticks = scheduler.ScheduleTellRepeatedlyCancelable(TickInterval, TickInterval, Self, new Tick(), Self);
        Publish();
    }

    private void StoreNextCommit()
    {
        Commit commit = _coordinator.TakeCommit();
        void Conclude(RecordId last)
        {
            commit.Conclude(last);
            if (course.Book.IsComplete)
            {
                Publish();
            }

            EndIfDrained();
        }

        Store(commit with { Conclude = Conclude });
    }

    private void EndIfDrained()
    {
        if (_coordinator.IsDrained)
        {
            outlet.Ended.TrySetResult(null);
        }
    }

    private void Publish()
    {
        outlet.Status = _coordinator.Status();
        if (course.Book.IsComplete)
        {
            outlet.Ended.TrySetResult(null);
        }
    }

    /// <summary>Asks the workers for what they have of their tasks, and ends the round once that is stored.</summary>
    internal sealed record Drain;

    /// <summary>What the actor tells the code that started it.</summary>
    internal sealed class Outlet(SweepStatus status, Action<string> say)
    {
        private volatile SweepStatus _status = status;

        public Action<string> Say { get; } = say;

        public SweepStatus Status { get => _status; set => _status = value; }

        /// <summary>Null when the round is complete or drained, or the cause when the journal has failed.</summary>
        public TaskCompletionSource<Exception?> Ended { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed record Tick;

    private sealed record CommitNow;
}
