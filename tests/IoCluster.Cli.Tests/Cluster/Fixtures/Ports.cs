using System.Net;
using System.Net.Sockets;

namespace IoCluster.Cli.Tests.Cluster.Fixtures;

/// <summary>
/// Loopback ports that stay free while a server restarts: they lie below those that the system hands out itself.
/// </summary>
internal static class Ports
{
    private static int Last = 12000 + (Environment.ProcessId % 90 * 200);

    public static int Next()
    {
        while (true)
        {
            try
            {
                using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                int port = Interlocked.Increment(ref Last);
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Try the next.
            }
        }
    }
}
