using Akka.Actor;
using IoCluster.Cluster.Coordinating;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster;

/// <summary>
/// What the sweeps of one process share: the port, the workers that dial it, and this machine's compute threads.
/// A queue seats many sweeps at its station, and <c>iocluster sweep</c> seats one.
/// </summary>
internal sealed class Station : IAsyncDisposable
{
    private readonly ComputePool? _pool;
    private readonly Quarantine _quarantine = new();
    private readonly Lazy<Task<(ActorSystem System, IActorRef Hub)>> _actors;

    /// <param name="pool">This machine's compute threads, if it has any.</param>
    /// <param name="reception">Where workers of other machines come in, if they may.</param>
    public Station(ComputePool? pool, Reception? reception)
    {
        _pool = pool;
        Reception = reception;
        _actors = new(() => ActorSystems.OnOwnThread(StartActors));
    }

    public Reception? Reception { get; }

    /// <summary>
    /// Begins to take in workers, which are turned away until then. Attaching a sweep does this too.
    /// </summary>
    public Task StartAsync() => _actors.Value;

    public Seat SeatInQueue(SweepId sweep, int priority) =>
        new(sweep, _quarantine) { Priority = priority, IsInQueue = true };

    /// <summary>Lets the workers serve a coordinator. Those of this machine need not fetch its points.</summary>
    public async Task AttachAsync(Seat seat, IActorRef coordinator, TypedPoints points)
    {
        _pool?.Offer(points);
        await TellHubAsync(new HubActor.Attach(seat, coordinator));
    }

    public Task DetachAsync(Seat seat) => TellHubAsync(new HubActor.Detach(seat));

    public async ValueTask DisposeAsync()
    {
        if (_actors.IsValueCreated)
        {
            (ActorSystem system, _) = await _actors.Value;
            await system.Terminate();
        }
    }

    private async Task TellHubAsync(object message)
    {
        (_, IActorRef hub) = await _actors.Value;
        hub.Tell(message);
    }

    private (ActorSystem, IActorRef) StartActors()
    {
        ActorSystem system = ActorSystems.ForStation(Reception?.Listener);
        IActorRef hub = system.ActorOf(Props.Create<HubActor>(), HubActor.Name);
        if (_pool is not null)
        {
            system.ActorOf(WorkerActor.Props(_pool, hub));
        }

        return (system, hub);
    }
}
