using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// Who may see the dashboard. On 127.0.0.1 and ::1 anyone may who calls it by such a name, which a page from elsewhere cannot.
/// On any other address every path begins with a token. Unlike a cookie, that is not sent to the machine's other ports.
/// </summary>
internal sealed class Gate(IPAddress address)
{
    private static readonly string[] LocalNames = ["localhost", "127.0.0.1", "[::1]"];

    private readonly string? _token = address.Equals(IPAddress.Loopback) || address.Equals(IPAddress.IPv6Loopback)
        ? null
        : RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>The path of the page.</summary>
    public string Root => _token is null ? "/" : $"/{_token}/";

    public bool NeedsToken => _token is not null;

    public string Refusal => NeedsToken
        ? "this dashboard needs its token: open the whole address that iocluster printed"
        : "this dashboard answers only to localhost. To open it to other machines, use --listen";

    /// <summary>
    /// The request's path below the root, or null if it is refused. Any port will do, since a tunnel may change it.
    /// </summary>
    public string? Admit(HttpRequest request)
    {
        string path = request.Path.Value ?? "";
        bool admitted = path.Length >= Root.Length && (NeedsToken
            ? CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(path[..Root.Length]), Encoding.UTF8.GetBytes(Root))
            : LocalNames.Contains(request.Host.Host, StringComparer.OrdinalIgnoreCase));
        return admitted ? path[Root.Length..] : null;
    }
}
