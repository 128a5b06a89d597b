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
    private readonly Seat _seat;
    private readonly Action<string> _say;
    private readonly Ledger _ledger;
    private readonly Intake _intake;
    private readonly Admission _admission;
    private readonly long _mostMemory;
    private readonly Dictionary<WorkerId, IActorRef> _routes = [];
    private readonly HashSet<(WorkerId, string)> _reported = [];

    /// <summary>It runs the present round of the course, which has been read to the journal's end.</summary>
    public Coordinator(Course course, Seat seat, Action<string> say)
    {
        _course = course;
        _seat = seat;
        _say = say;
        var firstLease = new LeaseId(Random.Shared.NextInt64(long.MaxValue / 2));
        _ledger = new Ledger(course.Book, this, firstLease, seat);
        const string NotWhole = "a worker sent a block that is not whole; its points are computed again";
        _intake = new Intake(course.Replay, _ledger, worker => Warn(worker, NotWhole));
        _admission = new Admission(course.Book.Sweep.Setup.Kind, seat.Sweep);
        _mostMemory = course.Book.Sweep.MostMemoryNeeded();
    }

    /// <summary>True if <see cref="TakeCommit"/> has something to give.</summary>
    public bool HasUncommitted => !_intake.IsEmpty;

    /// <summary>True once all that <see cref="Drain"/> has asked for is stored.</summary>
    public bool IsDrained => _ledger.IsDrained;

    public SweepStatus Status()
    {
        WorkerStatus StatusOf(WorkerState worker) => WorkerStatus.Of(worker, _ledger.SinceHeard(worker));
        return _course.Status() with
        {
            Workers = [.. _ledger.Workers.Select(StatusOf), .. _admission.RefusedWorkers],
            Waiting = WhyIdle(),
            UnitsUnderWay = _ledger.ShareUnderWay(),
        };
    }

    public Commit TakeCommit() => _intake.TakeCommit();

    public void Drain() => _ledger.Drain();

    public void Tick(TimeSpan elapsed) => _ledger.Tick(elapsed);

    /// <summary>The member at this address is gone. What it had sent is counted first.</summary>
    public void Lose(Address address) => _intake.After(() =>
    {
        foreach (WorkerState worker in _ledger.Workers.Where(worker => worker.Connected))
        {
            if (_routes[worker.Info.Id].Path.Address == address)
            {
                _ledger.Lose(worker.Info.Id);
                _say($"lost worker {worker.Info.Name}; its tasks go to others");
            }
        }
    });

    /// <summary>A heartbeat, as far as it concerns this sweep.</summary>
    public void Hear(HubActor.Presence presence, IActorRef sender)
    {
        WorkerId worker = presence.Hello.Worker.Id;
        if (Knows(worker, sender))
        {
            _ledger.Heard(worker, presence.Held, presence.Rivals);
        }
        else if (_admission.IsBeingProbed(worker, presence.Held))
        {
            // Tasks from an earlier coordinator could keep the probe waiting for hours. They are told to end.
            foreach (TaskPulse held in presence.Held.Where(held => held.Lease != _admission.ProbeTask.Lease))
            {
                Send(sender, new Cancel(held.Lease));
            }
        }
        else
        {
            Greet(presence.Hello, sender);
        }
    }

    public void Handle(IMessage message, IActorRef sender)
    {
        switch (message)
        {
            // Several hellos may be on their way, and each welcome has the worker send its blocks again.
            case Hello hello when !Knows(hello.Worker.Id, sender):
                Greet(hello, sender);
                break;
            case SentBlock sent when _admission.IsAnswer(sent):
                Send(sender, new Acknowledged(sent.Number));
                Examine(sent, sender);
                break;
            case SentBlock sent when sender.Equals(_routes.GetValueOrDefault(sent.Report.Worker)):
                _intake.Add(sent.Report, sent.Block, () => Send(sender, new Acknowledged(sent.Number)));
                break;
            case Fetch fetch:
                Supply(fetch, sender);
                break;
            case Goodbye goodbye:
                _intake.After(() => SeeOff(goodbye.Worker, sender));
                break;
        }
    }

    void ILedgerEffects.Assign(WorkerId worker, Assignment assignment) => Send(_routes[worker], new Assign(assignment));

    void ILedgerEffects.Cancel(WorkerId worker, LeaseId lease) => Send(_routes[worker], new Cancel(lease));

    /// <summary>The coordinator's own address means nothing to a worker, which always writes to the hub.</summary>
    private static void Send(IActorRef worker, IMessage message) => worker.Tell(message, ActorRefs.NoSender);

    /// <summary>A fetch for other points is for another sweep, or for a task of an earlier coordinator.</summary>
    private void Supply(Fetch fetch, IActorRef sender)
    {
        TypedPoints?[] known = [_course.Book.Sweep.Points.Typed, _admission.ProbePoints];
        TypedPoints? wanted = Array.Find(known, points => points?.Hash == fetch.Points);
        if (wanted is not null && PointsPiece.NumbersOf(wanted).Contains(fetch.Piece))
        {
            Send(sender, new Fetched(PointsPiece.Of(wanted, fetch.Piece)));
        }
    }

    private string? WhyIdle()
    {
        bool isStarting = _ledger.Age < TimeSpan.FromSeconds(1);
        if (_course.Book.IsComplete || isStarting || _ledger.Workers.Any(worker => worker.Leases.Count > 0))
        {
            return null;
        }

        WorkerState[] able = [.. _ledger.Workers.Where(worker => worker.CanWork)];
        if (able.Length == 0)
        {
            return "waiting for workers";
        }

        bool oneHasRoom = able.Any(worker => worker.Info.Memory >= _mostMemory);
        return oneHasRoom ? null : $"waiting for a worker with --memory {Sizes.Format(_mostMemory)}";
    }

    private bool Knows(WorkerId worker, IActorRef sender) =>
        _ledger.IsConnected(worker) && _routes[worker].Equals(sender);

    private void Greet(Hello hello, IActorRef sender)
    {
        if (sender.Path.Address.HasLocalScope || _admission.HasPassed(hello.Worker.Id))
        {
            AdmitOrRefuse(hello.Worker, refusal: null, sender);
        }
        else if (_admission.Greet(hello) is not { } refusal)
        {
            Send(sender, new Assign(_admission.ProbeTask));
        }
        else if (_seat.IsInQueue && _admission.LacksOnlyTheSolver(hello))
        {
            // A refusal would end the worker, which the queue's other sweeps can still use.
            Warn(hello.Worker.Id, $"worker {hello.Worker.Name} gets no task of this sweep: {refusal}");
        }
        else
        {
            AdmitOrRefuse(hello.Worker, refusal, sender);
        }
    }

    private void Examine(SentBlock sent, IActorRef sender)
    {
        Block? answer = RecordFormat.DecodeBlock(sent.Block);
        if (_admission.Judge(sent.Report.Worker, answer) is { } finding)
        {
            AdmitOrRefuse(finding.Worker, finding.Refusal, sender);
        }
    }

    private void AdmitOrRefuse(WorkerInfo worker, string? refusal, IActorRef sender)
    {
        if (refusal is not null)
        {
            Warn(worker.Id, $"worker {worker.Name} is refused: {refusal}");
            Send(sender, new Refused(refusal));
            return;
        }

        _routes[worker.Id] = sender;
        Send(sender, new Welcome(_seat.Sweep));
        _ledger.Join(worker);
    }

    private void SeeOff(WorkerId worker, IActorRef sender)
    {
        _ledger.Leave(worker);
        Send(sender, new Farewell());
    }

    private void Warn(WorkerId worker, string message)
    {
        if (_reported.Add((worker, message)))
        {
            _say(message);
        }
    }
}
