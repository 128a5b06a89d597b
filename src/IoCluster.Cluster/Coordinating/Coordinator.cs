using Akka.Actor;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Coordinating;

/// <summary>Turns workers' messages into the ledger's events, and the ledger's effects into messages.</summary>
internal sealed class Coordinator : ILedgerEffects
{
    private readonly Course _course;
    private readonly IActorRef _self;
    private readonly Action<string> _say;
    private readonly Ledger _ledger;
    private readonly Intake _intake;
    private readonly Admission _admission;
    private readonly long _mostMemory;
    private readonly Dictionary<WorkerId, IActorRef> _routes = [];
    private readonly HashSet<(WorkerId, string)> _reported = [];

    /// <summary>It runs the present round of the course, which has been read to the journal's end.</summary>
    public Coordinator(Course course, IActorRef self, Action<string> say)
    {
        _course = course;
        _self = self;
        _say = say;
        _ledger = new Ledger(course.Book, this, new TaskId(Random.Shared.NextInt64(long.MaxValue / 2)));
        _intake = new Intake(
            course.Replay, _ledger, worker => Warn(worker, "a worker sent a block that is not whole; its points are computed again"));
        _admission = new Admission(course.Book.Sweep.Setup.Kind);
        _mostMemory = course.Book.Sweep.MostMemoryNeeded();
    }

    /// <summary>True if <see cref="TakeCommit"/> has something to give.</summary>
    public bool HasUncommitted => !_intake.IsEmpty;

    public SweepStatus Status()
    {
        IEnumerable<WorkerStatus> workers = _ledger.Workers.Select(worker => WorkerStatus.Of(worker, _ledger.SinceHeard(worker)));
        return _course.Status() with
        {
            Workers = [.. workers, .. _admission.RefusedWorkers],
            Waiting = WhyIdle(),
            PartsUnderWay = _ledger.ShareUnderWay(),
        };
    }

    public Commit TakeCommit() => _intake.TakeCommit();

    public void Tick(TimeSpan elapsed) => NameTheLost("it fell silent", () => _ledger.Tick(elapsed));

    /// <summary>The connection to the worker at this address is known to be gone.</summary>
    public void Lose(Address address) => _intake.After(() => NameTheLost("its connection closed", () =>
        _routes.Where(route => route.Value.Path.Address == address).ToList().ForEach(route => _ledger.Lose(route.Key))));

    public void Handle(IMessage message, IActorRef sender)
    {
        switch (message)
        {
            case Hello hello:
                Greet(hello, sender);
                break;
            case Heartbeat heartbeat when Knows(heartbeat.Worker, sender):
                sender.Tell(new Alive(Known: true), _self);
                _ledger.Heard(heartbeat.Worker, heartbeat.Held);
                break;
            case Heartbeat heartbeat:
                Question(heartbeat, sender);
                break;
            case Delivery delivery when _admission.IsAnswer(delivery):
                sender.Tell(new Acknowledged(delivery.Number), _self);
                Examine(delivery, sender);
                break;
            // On a slow line, a long block can itself be the silence for which its worker was given up.
            case Delivery delivery when sender.Equals(_routes.GetValueOrDefault(delivery.Report.Worker)):
                _intake.Add(delivery.Report, delivery.Block, () => sender.Tell(new Acknowledged(delivery.Number), _self));
                break;
            case Fetch fetch:
                Supply(fetch, sender);
                break;
            case Goodbye goodbye:
                _intake.After(() => SeeOff(goodbye.Worker, sender));
                break;
        }
    }

    void ILedgerEffects.Assign(WorkerId worker, Assignment assignment) => _routes[worker].Tell(new Assign(assignment), _self);

    void ILedgerEffects.Cancel(WorkerId worker, TaskId task) => _routes[worker].Tell(new Cancel(task), _self);

    /// <summary>A fetch for other points is from a task of an earlier coordinator, which the next heartbeat cancels.</summary>
    private void Supply(Fetch fetch, IActorRef sender)
    {
        TypedPoints?[] known = [_course.Book.Sweep.Points.Typed, _admission.ProbePoints];
        if (Array.Find(known, points => points?.Hash == fetch.Points) is { } wanted && PointsPiece.NumbersOf(wanted).Contains(fetch.Piece))
        {
            sender.Tell(new Fetched(PointsPiece.Of(wanted, fetch.Piece)), _self);
        }
    }

    private string? WhyIdle() =>
        _course.Book.IsComplete || _ledger.Age < TimeSpan.FromSeconds(1) ? null
        : _ledger.Workers.Any(worker => worker.Leases.Count > 0) ? null
        : !_ledger.Workers.Any(worker => worker.CanWork) ? "waiting for workers"
        : _ledger.Workers.Any(worker => worker.CanWork && worker.Info.Memory >= _mostMemory) ? null
        : $"waiting for a worker with --memory {Sizes.Format(_mostMemory)}";

    private void NameTheLost(string why, Action change)
    {
        WorkerState[] before = [.. _ledger.Workers.Where(worker => worker.Connected)];
        change();
        foreach (WorkerState worker in before.Where(worker => !worker.Connected))
        {
            _say($"lost worker {worker.Info.Name} ({why}); its tasks go to others");
        }
    }

    private bool Knows(WorkerId worker, IActorRef sender) => _ledger.IsConnected(worker) && _routes[worker].Equals(sender);

    private void Greet(Hello hello, IActorRef sender)
    {
        if (sender.Path.Address.HasLocalScope || _admission.HasPassed(hello.Worker.Id))
        {
            Admit(hello.Worker, null, sender);
        }
        else if (_admission.Greet(hello) is { } refusal)
        {
            Admit(hello.Worker, refusal, sender);
        }
        else
        {
            sender.Tell(new Assign(_admission.ProbeTask), _self);
        }
    }

    /// <summary>Answers the heartbeat of a worker that has not been admitted.</summary>
    private void Question(Heartbeat heartbeat, IActorRef sender)
    {
        bool probed = _admission.IsBeingProbed(heartbeat);
        sender.Tell(new Alive(probed), _self);

        // Tasks from an earlier coordinator could keep the probe waiting for hours. What they have reached is delivered.
        foreach (TaskPulse held in heartbeat.Held.Where(held => probed && held.Task != _admission.ProbeTask.Task))
        {
            sender.Tell(new Cancel(held.Task), _self);
        }
    }

    private void Examine(Delivery delivery, IActorRef sender)
    {
        if (_admission.Judge(delivery.Report.Worker, RecordFormat.DecodeBlock(delivery.Block)) is var (worker, refusal))
        {
            Admit(worker, refusal, sender);
        }
    }

    private void Admit(WorkerInfo worker, string? refusal, IActorRef sender)
    {
        if (refusal is not null)
        {
            Warn(worker.Id, $"worker {worker.Name} is refused: {refusal}");
            sender.Tell(new Refused(refusal), _self);
            return;
        }

        _routes[worker.Id] = sender;
        sender.Tell(new Welcome(), _self);
        _ledger.Join(worker);
    }

    private void SeeOff(WorkerId worker, IActorRef sender)
    {
        _ledger.Leave(worker);
        sender.Tell(new Farewell(), _self);
    }

    private void Warn(WorkerId worker, string message)
    {
        if (_reported.Add((worker, message)))
        {
            _say(message);
        }
    }
}
