using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace IoCluster.Reports.Dashboard;

/// <summary>What holds for every HTTP request: who is let in, the headers, and the status of an error.</summary>
internal sealed class Routes(ISite site, Gate gate) : IHttpApplication<HttpContext>
{
    /// <summary>
    /// Only our own files run, and nothing is fetched from elsewhere. plotly.js styles its charts by attributes and by
    /// an empty style element that it adds rules to, which is named by its hash.
    /// </summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data: blob:; " +
        "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; " +
        "style-src-attr 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    public async Task ProcessRequestAsync(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        try
        {
            await AnswerAsync(context);
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            // Once a download has begun, an error breaks the connection, so half a table is never taken for the whole.
            await context.FailAsync(StatusOf(error), error.Message);
        }
    }

    private static int StatusOf(Exception error) => error switch
    {
        InputException => StatusCodes.Status400BadRequest,
        JournalException or IOException or UnauthorizedAccessException => StatusCodes.Status503ServiceUnavailable,
        _ => StatusCodes.Status500InternalServerError,
    };

    private Task AnswerAsync(HttpContext context)
    {
        if (gate.Admit(context.Request) is not { } path)
        {
            return context.FailAsync(StatusCodes.Status403Forbidden, gate.Refusal);
        }

        if (!HttpMethods.IsGet(context.Request.Method))
        {
            return context.FailAsync(StatusCodes.Status405MethodNotAllowed, "the dashboard only reads");
        }

        return path.Length == 0 ? context.AddSlashAsync(gate.Token) : site.GetAsync(context, path[1..]);
    }
}
