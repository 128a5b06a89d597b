using System.Globalization;
using System.Net;
using System.Net.Sockets;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>A host name or IP address with a TCP port, spelled <c>lab7:4053</c> or <c>[fd00::7]:4053</c>.</summary>
internal readonly record struct HostPort(string Host, int Port)
{
    /// <param name="text">What was typed.</param>
    /// <param name="defaultPort">The port of a bare host, or null if a port must be given.</param>
    public static HostPort Parse(string text, int? defaultPort = null)
    {
        string host = text.Trim();
        int? port = defaultPort;
        int colon = host.LastIndexOf(':');
        if (colon >= 0 && (colon == host.IndexOf(':') || host[colon - 1] == ']'))
        {
            string digits = host[(colon + 1)..];
            port = ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort number)
                ? number
                : throw new InputException($"the port in {Numbers.Quote(text)} is not a whole number up to 65535");
            host = host[..colon];
        }

        host = host is ['[', .. string inner, ']'] ? inner : host;
        return port is { } known && IsHost(host)
            ? new HostPort(host, known)
            : throw new InputException(
                $"{Numbers.Quote(text)} is not HOST:PORT, as in 0.0.0.0:4053, lab7.example.org:4053 or [::]:4053");
    }

    /// <summary>
    /// Whether this is 0.0.0.0 or [::], which stand for every address of a machine, and cannot be dialled.
    /// </summary>
    public bool IsWildcard =>
        IPAddress.TryParse(Host, out IPAddress? address)
        && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}");

    // The system reads "4053" and "10.1" as IPv4 addresses, which nobody who types them means. After the % of an IPv6
    // address it takes anything at all.
    private static bool IsHost(string host) =>
        !IPAddress.TryParse(host, out IPAddress? address) ? Uri.CheckHostName(host) == UriHostNameType.Dns
        : address.AddressFamily == AddressFamily.InterNetwork ? address.ToString() == host
        : host.All(c => char.IsAsciiLetterOrDigit(c) || ":.%-_".Contains(c));
}
