using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using IoCluster.Cluster.Coordinating;

namespace IoCluster.Cluster.Membership;

/// <summary>
/// The cluster's only downing rule: a worker whose link has closed, or that has stopped answering, is gone for good. It
/// will come back under a new name. The coordinator itself is never downed.
/// </summary>
internal sealed class MemberWatch : ReceiveActor
{
    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);

    public MemberWatch()
    {
        Receive<DisassociatedEvent>(closed => Down(closed.RemoteAddress));
        Receive<ClusterEvent.UnreachableMember>(silent => Down(silent.Member.Address));
    }

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
    }

    private void Down(Address worker)
    {
        if (worker != _cluster.SelfAddress)
        {
            _cluster.Down(worker);
            Context.ActorSelection($"/user/{HubActor.Name}").Tell(new HubActor.Lost(worker));
        }
    }
}
