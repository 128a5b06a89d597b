using System.Diagnostics;

namespace IoCluster.Cli.Tests.Cluster.Fixtures;

/// <summary>
/// A lab of network namespaces. Each host has its own subnet and a cable to one router, whose firewall the test sets.
/// Nothing connects it to the machine's own network.
/// </summary>
internal sealed class Network : IDisposable
{
    private readonly string _prefix = $"iocluster-{Guid.NewGuid().ToString("N")[..8]}";
    private readonly List<string> _spaces = [];
    private readonly Host _router;

    public Network()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess,
            "needs root on Linux, for network namespaces");
        Programs.Require("nft");
        (int code, string text) =
            Programs.Try(new ProcessStartInfo(Programs.Require("ip"), ["netns", "add", $"{_prefix}-router"]));
        Assert.SkipWhen(code != 0, $"cannot make a network namespace: {text}");
        _router = new Host($"{_prefix}-router", "", "", "");
        _spaces.Add(_router.Space);
        _router.Shell("echo 1 >/proc/sys/net/ipv4/ip_forward");
        _router.Firewall("""
            table ip lab {
                set cut { type ipv4_addr; }
                chain forward { type filter hook forward priority 0; ip saddr @cut drop; ip daddr @cut drop; }
                chain outward { type nat hook postrouting priority 100; }
            }
            """);
    }

    public Host AddHost()
    {
        int number = _spaces.Count;
        var host = new Host($"{_prefix}-{number}", $"10.77.{number}.2", $"10.77.{number}.1", $"cable{number}");
        Programs.Run("ip", "netns", "add", host.Space);
        _spaces.Add(host.Space);
        _router.Shell($"""
            ip link add name {host.Cable} type veth peer name eth0 netns {host.Space}
            ip address add {host.Router}/24 dev {host.Cable}
            ip link set {host.Cable} up
            """);
        host.Shell($"""
            ip link set lo up
            ip address add {host.Address}/24 dev eth0
            ip link set eth0 up
            ip route add default via {host.Router}
            """);
        return host;
    }

    /// <summary>
    /// Drops every packet to and from a host without a word, as a pulled cable or a sleeping laptop does.
    /// </summary>
    public void Cut(Host host) => _router.Firewall($"add element ip lab cut {{ {host.Address} }}");

    public void Mend(Host host) => _router.Firewall($"delete element ip lab cut {{ {host.Address} }}");

    /// <summary>Hides a host behind the router's address, and lets no connection in.</summary>
    public void PutBehindNat(Host host) => _router.Firewall($"""
        add rule ip lab outward iifname {host.Cable} masquerade
        add rule ip lab forward oifname {host.Cable} ct state new drop
        """);

    /// <summary>Lets only packets to and from this host through.</summary>
    public void IsolateAllBut(Host hub) =>
        _router.Firewall($"add rule ip lab forward iifname != {hub.Cable} oifname != {hub.Cable} drop");

    public void Dispose() => _spaces.ForEach(space => Programs.Run("ip", "netns", "delete", space));

    /// <summary>A namespace, its address, and the address and the name of the other end of its cable.</summary>
    internal sealed record Host(string Space, string Address, string Router, string Cable)
    {
        /// <summary>What goes before a command to run it on this host, as the same process.</summary>
        public string[] Prefix => [Programs.Require("ip"), "netns", "exec", Space];

        public string Shell(string script) =>
            Programs.Run("ip", "netns", "exec", Space, "sh", "-ec", $"PATH=$PATH:/usr/sbin\n{script}");

        public void Firewall(string rules) => Shell($"nft -f - <<'END'\n{rules}\nEND");
    }
}
