using System.Collections.Concurrent;
using System.Globalization;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace IoCluster.Cluster.Membership;

/// <summary>
/// Akka's transport over our own links. It can dial nobody: a worker's is handed its one link to the coordinator, and a
/// coordinator's is handed each link that its <see cref="Listener"/> accepts. Akka's addresses are mere names, so it
/// does not matter through which interface, NAT or tunnel a link runs.
/// </summary>
internal sealed class StarTransport : Transport
{
    /// <summary>
    /// Time for the last frames to cross a lab's network. A frozen worker must not hold up a Ctrl-C for longer.
    /// </summary>
    private static readonly TimeSpan Goodbye = TimeSpan.FromSeconds(0.25);

    private readonly Wiring _wiring;
    private readonly ConcurrentDictionary<Link, bool> _links = [];
    private int _accepted;

    /// <summary>Akka calls this, by the name in cluster-config/cluster.conf.</summary>
    public StarTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        SchemeIdentifier = "star";
        MaximumPayloadBytes = Link.MaxFrame;
        _wiring = system.Settings.Setup.Get<Wiring>().Value;
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var ready = new TaskCompletionSource<IAssociationEventListener>();
        _ = AdmitAsync(ready.Task);
        return Task.FromResult((Named(_wiring.Name), ready));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    /// <summary>
    /// Akka would also call on fellow workers, and on workers that have gone. Those calls fail at once.
    /// </summary>
    public override Task<AssociationHandle> Associate(Address remoteAddress)
    {
        bool isToCoordinator = remoteAddress.Host == Star.CoordinatorName;
        if (isToCoordinator && _wiring.Uplink is { } link && !_links.ContainsKey(link))
        {
            return Task.FromResult<AssociationHandle>(Attach(link, remoteAddress));
        }

        var noLink = new InvalidAssociationException($"There is no link to {remoteAddress}.");
        return Task.FromException<AssociationHandle>(noLink);
    }

    public override async Task<bool> Shutdown()
    {
        _wiring.Listener?.Admit(null);
        Link[] open = [.. _links.Keys];
        Array.ForEach(open, link => link.Finish());
        Task allClosed = Task.WhenAll(open.Select(link => link.Closed));
        await Task.WhenAny(allClosed, Task.Delay(Goodbye));
        return true;
    }

    private Address Named(string name) => new(SchemeIdentifier, System.Name, name, Star.Port);

    private async Task AdmitAsync(Task<IAssociationEventListener> ready)
    {
        IAssociationEventListener akka = await ready;

        // The worker gives its own name in Akka's handshake.
        _wiring.Listener?.Admit(link =>
        {
            string name = string.Create(CultureInfo.InvariantCulture, $"link-{Interlocked.Increment(ref _accepted)}");
            akka.Notify(new InboundAssociation(Attach(link, Named(name))));
        });
    }

    private Handle Attach(Link link, Address remote)
    {
        var handle = new Handle(link, Named(_wiring.Name), remote);
        _links[link] = true;
        _ = PumpAsync(link, handle);
        return handle;
    }

    private async Task PumpAsync(Link link, Handle handle)
    {
        try
        {
            IHandleEventListener akka = await handle.ReadHandlerSource.Task.WaitAsync(Link.Silence);
            while (await link.ReceiveAsync() is { } frame)
            {
                akka.Notify(new InboundPayload(UnsafeByteOperations.UnsafeWrap(frame)));
            }

            akka.Notify(new Disassociated(DisassociateInfo.Unknown));
        }
        finally
        {
            link.Dispose();
            if (link != _wiring.Uplink)
            {
                _links.TryRemove(link, out _);
            }
        }
    }

    /// <summary>What one actor system's transport is given: its name, and a listener or else a link.</summary>
    internal sealed class Wiring(string name, Listener? listener, Link? uplink) : Setup
    {
        public string Name => name;

        public Listener? Listener => listener;

        public Link? Uplink => uplink;
    }

    private sealed class Handle(Link link, Address local, Address remote) : AssociationHandle(local, remote)
    {
        public override bool Write(ByteString payload)
        {
            link.Send(payload.Span);
            return true;
        }

        [Obsolete("Akka marks it so, and calls it all the same.")]
        public override void Disassociate() => link.Finish();
    }
}
