using Akka.Actor;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster.Working;

/// <summary>
/// Carries messages between a <see cref="ComputePool"/> and a hub, whether that is in this process or far away.
/// </summary>
internal sealed class WorkerActor : ReceiveActor, IWithTimers
{
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(0.5);

    private readonly ComputePool _pool;
    private readonly ICanTell _hub;
    private readonly Action<SentBlock> _onBlock;
    private readonly PointsFetcher _fetcher;
    private IActorRef? _leaveAsker;

    /// <param name="pool">The threads that compute.</param>
    /// <param name="hub">Where the hub is, or will be.</param>
    /// <param name="heard">Told of every message from there.</param>
    public WorkerActor(ComputePool pool, ICanTell hub, Action<IMessage> heard)
    {
        IActorRef self = Self;
        _pool = pool;
        _hub = hub;
        _onBlock = sent => self.Tell(sent);
        _fetcher = new PointsFetcher(pool, Send);
        Receive<Beat>(_ =>
        {
            Send(new Heartbeat(pool.Info.Id, pool.Held()));
            _fetcher.Beat();
        });
        Receive<SentBlock>(Send);
        Receive<Leave>(_ => BeginLeaving());
        Receive<CheckIdle>(_ => SayGoodbyeOnceIdle());
        Receive<IMessage>(message =>
        {
            heard(message);
            Obey(message);
        });
    }

    public ITimerScheduler? Timers { get; set; }

    public static Props Props(ComputePool pool, ICanTell hub, Action<IMessage>? heard = null) =>
        Akka.Actor.Props.Create<WorkerActor>(pool, hub, heard ?? (_ => { }));

    protected override void PreStart()
    {
        _pool.BlockReady += _onBlock;
        Timers?.StartPeriodicTimer(nameof(Beat), new Beat(), HeartbeatInterval);
        SayHello();
    }

    protected override void PostStop() => _pool.BlockReady -= _onBlock;

    private void Obey(IMessage message)
    {
        switch (message)
        {
            case Alive { Known: false } when _leaveAsker is null:
                SayHello();
                break;
            case Alive { Known: true } alive:
                _pool.Follow(alive.Order);
                break;
            case Welcome welcome:
                SendAgain(_pool.Unacknowledged.Where(sent => sent.Report.Sweep == welcome.Sweep));
                _fetcher.AskAgain();
                _fetcher.AskForWhatIsLacking();
                break;
            case Assign assign when _leaveAsker is null:
                Take(assign.Assignment);
                break;
            case Fetched fetched:
                _fetcher.Take(fetched.Piece);
                break;
            case Cancel cancel:
                _pool.Cancel(cancel.Lease);
                break;
            case Acknowledged acknowledged:
                _pool.Acknowledge(acknowledged.Number);
                break;
            case Farewell when _leaveAsker is not null:
                _leaveAsker.Tell(message);
                Context.Stop(Self);
                break;
        }
    }

    private void Take(Assignment task)
    {
        // A probe comes from a new coordinator, which does not know what the last one was asked.
        if (task.IsProbe)
        {
            _fetcher.AskAgain();
        }

        _pool.Add(task);
        _fetcher.AskForWhatIsLacking();
    }

    private void SayHello()
    {
        Dictionary<string, int> revisions = _pool.Catalog.Kinds.ToDictionary(kind => kind.Name, kind => kind.Revision);
        Send(new Hello(MessageFormat.Protocol, ProgramVersion.Text, _pool.Info, revisions));
    }

    private void BeginLeaving()
    {
        _leaveAsker = Sender;
        _pool.CancelAll();
        Timers?.StartPeriodicTimer(nameof(CheckIdle), new CheckIdle(), TimeSpan.FromMilliseconds(10));
    }

    private void SayGoodbyeOnceIdle()
    {
        if (_pool.IsIdle)
        {
            // The last blocks may still be in this actor's mailbox, and must go first. One may be sent twice.
            Timers?.CancelAll();
            SendAgain(_pool.Unacknowledged);
            Send(new Goodbye(_pool.Info.Id));
        }
    }

    private void SendAgain(IEnumerable<SentBlock> blocks)
    {
        foreach (SentBlock block in blocks)
        {
            Send(block);
        }
    }

    private void Send(IMessage message) => _hub.Tell(message, Self);

    /// <summary>
    /// Asks the worker to stop, send what it has and hand back the rest. The answer is the coordinator's farewell.
    /// </summary>
    internal sealed record Leave;

    private sealed record Beat;

    private sealed record CheckIdle;
}
