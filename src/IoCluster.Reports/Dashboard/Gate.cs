using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// Who may see the dashboard: anyone whose path begins with its token. Unlike a cookie, that is not sent to the
/// machine's other ports. On 127.0.0.1 and ::1 it is enough to call the machine by such a name, which a page from
/// elsewhere cannot do. A proxy passes on its own name, so behind one the token is needed there too.
/// </summary>
internal sealed class Gate(IPAddress address)
{
    private static readonly string[] LocalNames = ["localhost", "127.0.0.1", "[::1]"];

    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public bool NeedsToken { get; } = !address.Equals(IPAddress.Loopback) && !address.Equals(IPAddress.IPv6Loopback);

    /// <summary>The path of the page.</summary>
    public string Root => NeedsToken ? $"/{Token}/" : "/";

    public string Refusal => NeedsToken
        ? "this dashboard needs its token: open the whole address that iocluster printed"
        : "under any name but localhost this dashboard needs its token. Behind a proxy, such as a notebook " +
            "server's, add the token that iocluster printed to the address, as in .../proxy/4054/TOKEN/";

    /// <summary>
    /// The request's path without the token, or null if it is refused. It is empty if the token has no slash after it.
    /// The port in the request's host is not checked, since a tunnel may change it.
    /// </summary>
    public string? Admit(HttpRequest request)
    {
        string path = request.Path.Value ?? "/";
        string[] segments = path.Split('/');
        if (path.StartsWith('/') && IsToken(segments[1]))
        {
            return path[(1 + Token.Length)..];
        }

        bool isLocal = !NeedsToken && LocalNames.Contains(request.Host.Host, StringComparer.OrdinalIgnoreCase);
        return isLocal ? path : null;
    }

    private bool IsToken(string text) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(text), Encoding.UTF8.GetBytes(Token));
}
