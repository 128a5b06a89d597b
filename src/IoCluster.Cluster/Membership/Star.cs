using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using IoCluster.Cluster.Coordinating;

namespace IoCluster.Cluster.Membership;

/// <summary>
/// The shape of the cluster: one coordinator in the middle, and workers that know only it. The journal's lock says who
/// coordinates, so nothing is ever put to a vote. The settings are in cluster-config/.
/// </summary>
internal static class Star
{
    /// <summary>
    /// It sorts before every worker's name, which makes the coordinator the leader of Akka's cluster.
    /// </summary>
    public const string CoordinatorName = "coordinator";

    /// <summary>Akka wants a port in each address. No socket has it.</summary>
    public const int Port = 1;

    private static readonly Address Middle = new("akka.star", ActorSystems.Name, CoordinatorName, Port);

    /// <summary>Starts a station's actor system, as a cluster of one that takes in whom the listener admits.</summary>
    public static ActorSystem StartStation(Listener listener)
    {
        ActorSystem system = Start("coordinator.conf", new StarTransport.Wiring(CoordinatorName, listener, null));
        system.ActorOf(Props.Create<MemberWatch>(), "members");
        return system;
    }

    /// <summary>
    /// Starts a worker's actor system, which is of use for as long as its link lasts. Each has a new name.
    /// </summary>
    public static ActorSystem StartWorker(Link link) =>
        Start("worker.conf", new StarTransport.Wiring($"worker-{Guid.NewGuid():N}", null, link));

    public static ActorSelection FindHub(ActorSystem system) =>
        system.ActorSelection(new RootActorPath(Middle) / "user" / HubActor.Name);

    private static ActorSystem Start(string role, StarTransport.Wiring wiring)
    {
        Config config = ActorSystems.Settings(role)
            .WithFallback(ActorSystems.Settings("cluster.conf"))
            .WithFallback(ActorSystems.Common);
        ActorSystem system = ActorSystems.Start(config, ActorSystemSetup.Create(wiring));
        Akka.Cluster.Cluster.Get(system).Join(Middle);
        return system;
    }
}
