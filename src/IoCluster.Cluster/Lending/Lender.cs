using System.Diagnostics;
using Akka.Actor;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Protocol;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Lending;

/// <summary>
/// A remote worker's life: find a coordinator, work until the link closes, and find one again, through sweep after
/// sweep. Each link gets a new actor system. The pool, with its running tasks and unacknowledged blocks, outlasts them
/// all.
/// </summary>
/// <param name="joinFile">Read again at each try, since a coordinator that starts puts its address there.</param>
/// <param name="pool">The threads that compute.</param>
/// <param name="say">Takes a message for the user.</param>
internal sealed class Lender(string joinFile, ComputePool pool, Action<string> say)
{
    /// <summary>How often the worker looks at the clock, and dials.</summary>
    private static readonly TimeSpan Glance = TimeSpan.FromSeconds(1);

    /// <summary>
    /// A coordinator that restarts is back within this time. After it the worker stops its tasks, and dials less often.
    /// </summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(1);

    /// <summary>What was said since the worker last had a coordinator, and is not said again.</summary>
    private readonly HashSet<string> _said = [];

    private volatile JoinFile? _file;
    private long _lastBusy;

    public Hours Hours { get; init; } = Hours.Always;

    /// <summary>How long the worker may be without a task, within its hours, once it has a join file.</summary>
    public TimeSpan IdleExit { get; init; } = TimeSpan.MaxValue;

    private bool InHours => Hours.Include(TimeOnly.FromDateTime(DateTime.Now));

    /// <summary>Returns when the worker has been idle for <see cref="IdleExit"/>.</summary>
    /// <exception cref="InputException">A coordinator refused this worker.</exception>
    /// <exception cref="OperationCanceledException">It was stopped, and has handed its tasks back.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        bool wasIdleTooLong = false;
        while (!wasIdleTooLong)
        {
            await WaitForHoursAsync(stop);
            wasIdleTooLong = await WorkShiftAsync(stop);
        }
    }

    private async Task WaitForHoursAsync(CancellationToken stop)
    {
        if (!InHours)
        {
            say($"resting: it is outside the hours {Hours}");
        }

        while (!InHours)
        {
            await Task.Delay(Glance, stop);
        }
    }

    /// <summary>Works until its hours end or it has been idle for too long. Returns true in the second case.</summary>
    private async Task<bool> WorkShiftAsync(CancellationToken stop)
    {
        using var shift = CancellationTokenSource.CreateLinkedTokenSource(stop);
        NoteBusy();
        Task work = SeekAndServeAsync(shift.Token);
        bool idle = false;
        while (!work.IsCompleted && InHours && !idle)
        {
            await Task.WhenAny(work, Task.Delay(Glance, CancellationToken.None));
            if (!pool.IsIdle || _file is null)
            {
                NoteBusy();
            }

            idle = Stopwatch.GetElapsedTime(Volatile.Read(ref _lastBusy)) >= IdleExit;
        }

        await shift.CancelAsync();
        await work;
        pool.CancelAll();
        stop.ThrowIfCancellationRequested();
        return idle;
    }

    private async Task SeekAndServeAsync(CancellationToken stop)
    {
        var alone = Stopwatch.StartNew();
        while (!stop.IsCancellationRequested)
        {
            if (await SeekAsync(stop) is { } link)
            {
                await ServeAsync(link, stop);
                alone.Restart();
            }

            bool abandoned = alone.Elapsed > Abandoned;
            if (abandoned)
            {
                pool.CancelAll();
            }

            TimeSpan pause = abandoned ? 3 * Glance : Glance;
            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<Link?> SeekAsync(CancellationToken stop)
    {
        ReadJoinFile();
        if (_file is null)
        {
            return null;
        }

        (Link? link, IReadOnlyList<string> faults) = await Dialer.DialAsync(_file, stop);
        if (link is not null || stop.IsCancellationRequested)
        {
            return link;
        }

        string[] news = [.. faults.Except(_said)];
        if (news.Length > 0)
        {
            _said.UnionWith(news);
            say($"cannot reach a coordinator, and will keep trying ({string.Join("; ", news)})");
        }

        return null;
    }

    /// <summary>If the file cannot be read now, the worker keeps what it said before.</summary>
    private void ReadJoinFile()
    {
        bool isFirst = _file is null;
        if (isFirst && File.Exists(joinFile) && JoinFile.IsYetToCome(joinFile))
        {
            WarnOnce($"the join file {joinFile} is still empty or incomplete. Waiting for it");
            return;
        }

        try
        {
            _file = JoinFile.Read(joinFile, _file?.Key);
            if (isFirst)
            {
                NoteBusy();
                WarnOnce(JoinFilePlace.Exposure(joinFile));
            }
        }
        catch (InputException fault)
        {
            string meanwhile = _file is null ? "Waiting for it" : "Going by what it said before";
            WarnOnce($"{fault.Message}. {meanwhile}");
        }
    }

    private async Task ServeAsync(Link link, CancellationToken stop)
    {
        var refusal = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        bool welcomed = false;
        bool toldOfIdleness = false;
        void Heard(IMessage message)
        {
            switch (message)
            {
                case Assign:
                    NoteBusy();
                    break;
                case Welcome when !welcomed:
                    welcomed = true;
                    say($"working for the coordinator at {link.Peer}");
                    break;
                case Alive { Known: true, Order: [] } when !welcomed && !toldOfIdleness:
                    toldOfIdleness = true;
                    say($"connected to {link.Peer}, which has no work for now");
                    break;
                case Refused refused:
                    refusal.TrySetResult(refused.Reason);
                    break;
            }
        }

        ActorSystem system = Star.StartWorker(link);
        try
        {
            IActorRef worker = system.ActorOf(WorkerActor.Props(pool, Star.FindHub(system), Heard));
            Task over = Task.WhenAny(link.Closed, refusal.Task);
            await over.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (refusal.Task.IsCompleted)
            {
                throw new InputException($"the coordinator at {link.Peer} refused this worker: {await refusal.Task}");
            }

            if (link.Closed.IsCompleted)
            {
                say($"the sweep at {link.Peer} has ended, or is out of reach: {await link.Closed}");
                return;
            }

            Task left = worker.Ask<Farewell>(new WorkerActor.Leave(), Goodbye.Patience, CancellationToken.None);
            await Task.WhenAny(left, link.Closed);
            say(left.IsCompletedSuccessfully
                ? "handed its tasks back"
                : "left without an answer; its tasks go to others all the same");
        }
        finally
        {
            await system.Terminate();
            link.Dispose();
            _said.Clear();
        }
    }

    private void WarnOnce(string? warning)
    {
        if (warning is not null && _said.Add(warning))
        {
            say($"warning: {warning}");
        }
    }

    private void NoteBusy() => Volatile.Write(ref _lastBusy, Stopwatch.GetTimestamp());
}
