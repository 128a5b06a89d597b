using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Membership;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class NetworkTests : IDisposable
{
    private readonly Network _network = new();
    private readonly Site _site = new();

    public void Dispose()
    {
        _site.Dispose();
        _network.Dispose();
    }

    [Fact]
    public async Task A_worker_that_is_cut_off_disturbs_no_other_and_comes_back_by_itself()
    {
        Network.Host hub = _network.AddHost(), near = _network.AddHost(), far = _network.AddHost();
        _network.IsolateAllBut(hub);
        Tool coordinator = _site.Coordinator(hub);
        Tool steady = _site.Worker("steady", near.Prefix), cut = _site.Worker("cut", far.Prefix);
        await _site.WorkingAsync("steady", "cut");

        // It finishes the tasks in its hands, and keeps their blocks while the other worker computes the same points.
        _network.Cut(far);
        await coordinator.SaysAsync("lost worker cut");
        await cut.SaysAsync("a firewall in the way");
        await _site.WorkerAsync("cut", worker => worker.SecondsSinceHeard > 40);
        await _site.WorkingAsync("steady");
        Assert.Equal(1, cut.Times("a firewall in the way"));

        _network.Mend(far);
        await _site.WorkingAsync("steady", "cut");
        Assert.Equal((1, 0), (steady.Times(Site.Welcome), coordinator.Times("lost worker steady")));
        await _site.FinishAsync(coordinator, near.Prefix);
    }

    [Fact]
    public async Task Workers_behind_nat_and_firewalls_find_a_coordinator_whose_name_means_loopback()
    {
        Network.Host hub = _network.AddHost(), hidden = _network.AddHost(), walled = _network.AddHost();
        _network.PutBehindNat(hidden);
        walled.Firewall(
            "table ip wall { chain input { type filter hook input priority 0; policy drop; " +
            "ct state established accept; }; }");

        // Of its three addresses, only the second leads anywhere.
        hub.Shell($"""
            ip address flush dev eth0
            ip address add 172.30.0.2/24 dev eth0
            ip address add {hub.Address}/24 dev eth0
            ip route add default via {hub.Router}
            ip link add name spare type veth peer name stub
            ip address add 172.31.0.2/24 dev spare
            ip link set stub up
            ip link set spare up
            """);
        _site.Lab.Write("hosts", "127.0.0.1 localhost\n127.0.1.1 lab7 theory\n");
        string[] named =
        [
            .. hub.Prefix, Programs.Require("unshare"), "--uts", "--mount",
            "sh", "-ec", "hostname lab7; mount --bind hosts /etc/hosts; exec \"$@\"", "sh",
        ];
        Tool refused = await _site.Start(named, $"sweep {Site.Sweep} --listen theory:4053").ExitsWithAsync(2);
        Assert.Contains("no other machine can reach", refused.Error);

        Tool coordinator =
            _site.Start(named, $"sweep {Site.Sweep} --out run --threads 0 --listen 0.0.0.0:4053 --join-file join.json");
        _site.Worker("hidden", hidden.Prefix);
        _site.Worker("walled", walled.Prefix);
        await _site.WorkingAsync("hidden", "walled");
        Assert.Equal(["172.30.0.2", hub.Address, "172.31.0.2", "lab7"],
            JoinFile.Read(_site.Lab.In("join.json")).Addresses.Select(address => address.Host));
        Assert.Equal("", hidden.Shell("ss --no-header --listening --tcp --udp"));
        await _site.FinishAsync(coordinator, hidden.Prefix);
    }
}
