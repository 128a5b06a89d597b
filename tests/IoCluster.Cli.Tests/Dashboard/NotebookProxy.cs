using System.Net;
using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>
/// A proxy on loopback that does what a notebook server's does: it takes its own prefix off the path, and passes on
/// the name under which it was called.
/// </summary>
internal sealed class NotebookProxy : IDisposable
{
    private const string Prefix = "/user/ann/proxy/4054/";

    private readonly HttpListener _listener = new();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
    private readonly Uri _target;

    public NotebookProxy(Uri target)
    {
        _target = target;
        Address = new Uri($"http://127.0.0.1:{Ports.Next()}{Prefix}");
        _listener.Prefixes.Add(Address.ToString());
        _listener.Start();
        _ = ServeAsync();
    }

    public Uri Address { get; }

    public void Dispose()
    {
        _listener.Close();
        _client.Dispose();
    }

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            _ = PassOnAsync(await _listener.GetContextAsync());
        }
    }

    private async Task PassOnAsync(HttpListenerContext context)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, _target + context.Request.RawUrl?[Prefix.Length..]);
        request.Headers.Host = "hub.example.org";
        request.Headers.TryAddWithoutValidation("Accept", context.Request.Headers["Accept"]);
        using HttpResponseMessage answer = await _client.SendAsync(request);
        using HttpListenerResponse response = context.Response;
        response.StatusCode = (int)answer.StatusCode;
        response.ContentType = answer.Content.Headers.ContentType?.ToString();
        response.RedirectLocation = answer.Headers.Location?.OriginalString;
        await answer.Content.CopyToAsync(response.OutputStream);
    }
}
