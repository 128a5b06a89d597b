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

        // An IPv6 address has colons of its own, so a port can follow it only after its closing bracket.
        bool hasPort = colon >= 0 && (colon == host.IndexOf(':') || host[colon - 1] == ']');
        if (hasPort)
        {
            port = ParsePort(host[(colon + 1)..], text);
            host = host[..colon];
        }

        if (host.StartsWith('[') && host.EndsWith(']'))
        {
            host = host[1..^1];
        }

        if (port is null || !IsHost(host))
        {
            throw new InputException(
                $"{Numbers.Quote(text)} is not HOST:PORT, as in 0.0.0.0:4053, lab7.example.org:4053 or [::]:4053");
        }

        return new HostPort(host, port.Value);
    }

    /// <summary>
    /// Whether this is 0.0.0.0 or [::], which stand for every address of a machine, and cannot be dialled.
    /// </summary>
    public bool IsWildcard =>
        IPAddress.TryParse(Host, out IPAddress? address)
        && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    public override string ToString()
    {
        string host = Host.Contains(':') ? $"[{Host}]" : Host;
        return string.Create(CultureInfo.InvariantCulture, $"{host}:{Port}");
    }

    private static int ParsePort(string digits, string text) =>
        ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? port
            : throw new InputException($"the port in {Numbers.Quote(text)} is not a whole number up to 65535");

    private static bool IsHost(string host)
    {
        if (!IPAddress.TryParse(host, out IPAddress? address))
        {
            return Uri.CheckHostName(host) == UriHostNameType.Dns;
        }

        if (address.AddressFamily == AddressFamily.InterNetwork)
        {
            // The system reads "4053" and "10.1" as IPv4 addresses too, which nobody who types them means.
            return address.ToString() == host;
        }

        // After the % of an IPv6 address the system takes any text at all.
        return host.All(letter => char.IsAsciiLetterOrDigit(letter) || ":.%-_".Contains(letter));
    }
}
