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

        // An interface that has just been brought up is reported as down for up to a second, so its state is not asked.
        string[] hosts =
        [
            .. from card in NetworkInterface.GetAllNetworkInterfaces()
               let properties = card.GetIPProperties()
               from address in properties.UnicastAddresses.Select(unicast => unicast.Address)
               where !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal
               let isVersion4 = address.AddressFamily == AddressFamily.InterNetwork
               where isVersion4 || bound.AddressFamily == AddressFamily.InterNetworkV6
               orderby properties.GatewayAddresses.Count == 0, address.AddressFamily
               select address.ToString(),
        ];

        // The name comes last. It is what still finds a coordinator that was given another address when it rebooted.
        string name = Dns.GetHostName();
        string[] names = Uri.CheckHostName(name) == UriHostNameType.Dns && name != "localhost" ? [name] : [];
        string[] all = hosts.Length == 0 ? [IPAddress.Loopback.ToString()] : [.. hosts.Distinct().Take(Most), .. names];
        return [.. all.Select(host => new HostPort(host, bound.Port))];
    }
}
