using Akka.Actor;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster.Coordinating;

/// <summary>
/// The one actor that workers talk to. It hands each message to the coordinators that it concerns, and tells the
/// workers whose turn it is. It never waits for a journal, so a sweep whose disk has stalled holds up no other.
/// </summary>
internal sealed class HubActor : ReceiveActor
{
    /// <summary>Workers of every version look for this name, also those that are then refused.</summary>
    public const string Name = "coordinator";

    private readonly OrderedDictionary<SweepId, Attach> _sweeps = [];
    private readonly Dictionary<WorkerId, Caller> _workers = [];
    private long _allThreads;

    public HubActor()
    {
        Receive<Attach>(Add);
        Receive<Detach>(Remove);
        Receive<Hello>(Greet);
        Receive<Heartbeat>(Answer);
        Receive<SentBlock>(Pass);
        Receive<Fetch>(TellAll);
        Receive<Goodbye>(SeeOff);
        Receive<Lost>(Lose);
    }

    private IEnumerable<Seat> Seats => _sweeps.Values.Select(sweep => sweep.Seat);

    private void Add(Attach sweep)
    {
        _sweeps[sweep.Seat.Sweep] = sweep;
        foreach (Caller worker in _workers.Values)
        {
            sweep.Coordinator.Tell(worker.Hello, worker.Route);
        }
    }

    /// <summary>A coordinator whose disk had stalled may end only after its sweep has got a new seat.</summary>
    private void Remove(Detach detach)
    {
        if (_sweeps.GetValueOrDefault(detach.Seat.Sweep)?.Seat == detach.Seat)
        {
            _sweeps.Remove(detach.Seat.Sweep);
        }
    }

    private void Greet(Hello hello)
    {
        Forget(hello.Worker.Id);
        var worker = new Caller(hello, Sender);
        _workers[hello.Worker.Id] = worker;
        _allThreads += worker.Threads;
        TellAll(hello);
    }

    private void Answer(Heartbeat heartbeat)
    {
        if (_workers.GetValueOrDefault(heartbeat.Worker) is not { } worker || !worker.Route.Equals(Sender))
        {
            Sender.Tell(new Alive(Known: false, Order: []));
            return;
        }

        Turns.Charge(Seats, heartbeat.Held, _allThreads);
        Standing[] order = Turns.Order(Seats);
        Sender.Tell(new Alive(Known: true, order));
        foreach ((SweepId id, Attach sweep) in _sweeps)
        {
            TaskPulse[] own = [.. heartbeat.Held.Where(task => task.Sweep == id)];
            Rivals rivals = Turns.RivalsOf(sweep.Seat, order, heartbeat.Held);
            sweep.Coordinator.Forward(new Presence(worker.Hello, own, rivals));
        }

        foreach (TaskPulse orphan in heartbeat.Held.Where(task => !_sweeps.ContainsKey(task.Sweep)))
        {
            Sender.Tell(new Cancel(orphan.Lease));
        }
    }

    /// <summary>A block whose sweep has no coordinator stays with its worker, who sends it to the next one.</summary>
    private void Pass(SentBlock sent) =>
        _sweeps.GetValueOrDefault(sent.Report.Sweep)?.Coordinator.Forward(sent);

    private void SeeOff(Goodbye goodbye)
    {
        Forget(goodbye.Worker);
        Task FarewellOf(Attach sweep) => sweep.Coordinator.Ask<Farewell>(goodbye, Goodbye.Patience);
        Task[] farewells = [.. _sweeps.Values.Select(FarewellOf)];
        _ = ReplyAfterAsync(farewells, Sender);
    }

    private static async Task ReplyAfterAsync(Task[] farewells, IActorRef worker)
    {
        Task all = Task.WhenAll(farewells);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (all.IsCompletedSuccessfully)
        {
            worker.Tell(new Farewell(), ActorRefs.NoSender);
        }
    }

    private void Lose(Lost lost)
    {
        foreach (Caller worker in _workers.Values.Where(each => each.Route.Path.Address == lost.Address).ToList())
        {
            Forget(worker.Hello.Worker.Id);
        }

        TellAll(lost);
    }

    private void Forget(WorkerId id)
    {
        if (_workers.Remove(id, out Caller? worker))
        {
            _allThreads -= worker.Threads;
        }
    }

    private void TellAll(object message)
    {
        foreach (Attach sweep in _sweeps.Values)
        {
            sweep.Coordinator.Forward(message);
        }
    }

    /// <summary>From now on, this actor coordinates the sweep in this seat.</summary>
    internal sealed record Attach(Seat Seat, IActorRef Coordinator);

    internal sealed record Detach(Seat Seat);

    /// <summary>The cluster has downed the member at this address.</summary>
    internal sealed record Lost(Address Address);

    /// <summary>What a heartbeat means to one sweep.</summary>
    /// <param name="Hello">Who the worker is, for a coordinator that has yet to admit it.</param>
    /// <param name="Held">Its tasks of this sweep.</param>
    /// <param name="Rivals">What it holds of other sweeps.</param>
    internal sealed record Presence(Hello Hello, IReadOnlyList<TaskPulse> Held, Rivals Rivals);

    /// <summary>A worker that has said hello. Each coordinator decides for itself whether to admit it.</summary>
    private sealed record Caller(Hello Hello, IActorRef Route)
    {
        public int Threads => Math.Clamp(Hello.Worker.Threads, 0, WorkerInfo.MaxThreads);
    }
}
