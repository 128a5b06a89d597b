using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace IoCluster.Cluster.Membership;

/// <summary>Where other machines can find this one.</summary>
internal static class OwnAddresses
{
    /// <summary>
    /// Leaves room in the join file for other coordinators, on a machine with many virtual interfaces.
    /// </summary>
    private const int Most = 10;

    /// <summary>
    /// The addresses to put in the join file for a socket. The interfaces are asked, never the resolver, which on many
    /// machines maps their own name to loopback. No one can tell here which network a worker is on, so it gets them
    /// all.
    /// </summary>
    /// <param name="typed">What <c>--listen</c> said.</param>
    /// <param name="bound">What the socket is bound to.</param>
    public static IReadOnlyList<HostPort> Of(HostPort typed, IPEndPoint bound)
    {
        if (!typed.IsWildcard)
        {
            string[] spellings = [bound.Address.ToString(), typed.Host];
            return [.. spellings.Distinct().Select(host => new HostPort(host, bound.Port))];
        }

        bool takesVersion6 = bound.AddressFamily == AddressFamily.InterNetworkV6;
        List<string> hosts = [.. OfInterfaces(takesVersion6).Distinct().Take(Most)];
        if (hosts.Count == 0)
        {
            return [new HostPort(IPAddress.Loopback.ToString(), bound.Port)];
        }

        // The name comes last. It is what still finds a coordinator that was given another address when it rebooted.
        string name = Dns.GetHostName();
        if (Uri.CheckHostName(name) == UriHostNameType.Dns && name != "localhost")
        {
            hosts.Add(name);
        }

        return [.. hosts.Select(host => new HostPort(host, bound.Port))];
    }

    /// <summary>
    /// Interfaces with a gateway come first, and IPv4 before IPv6. One that has just been brought up is reported as
    /// down for up to a second, so their state is not asked.
    /// </summary>
    private static IEnumerable<string> OfInterfaces(bool takesVersion6) =>
        from card in NetworkInterface.GetAllNetworkInterfaces()
        let properties = card.GetIPProperties()
        from address in properties.UnicastAddresses.Select(unicast => unicast.Address)
        where !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal
        where takesVersion6 || address.AddressFamily == AddressFamily.InterNetwork
        orderby properties.GatewayAddresses.Count == 0, address.AddressFamily
        select address.ToString();
}
