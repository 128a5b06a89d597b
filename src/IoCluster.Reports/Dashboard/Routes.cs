using System.Buffers;
using System.Diagnostics;
using System.Reflection;
using System.Text;
using System.Text.Json;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace IoCluster.Reports.Dashboard;

/// <summary>Answers the dashboard's HTTP requests.</summary>
internal sealed class Routes(SweepSource source, Gate gate) : IHttpApplication<HttpContext>
{
    /// <summary>
    /// Only our own files run, and nothing is fetched from elsewhere. plotly.js styles its charts by attributes and by two style
    /// elements, which are named by their hashes: an empty one that it adds rules to, and a fixed one.
    /// </summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data: blob:; " +
        "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=' " +
        "'sha256-V2sIX92Uh6ZaGSFTKMHghsB85b9toJtmazgG09AI2uk='; " +
        "style-src-attr 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly Assembly Resources = typeof(Routes).Assembly;

    private readonly Answers _answers = new(new LiveSweep(source, slice: TimeSpan.FromSeconds(1)), source.Folder.Path);
    private long _lastAsked;

    /// <summary>The time since anyone asked for data, or null if no one has.</summary>
    public TimeSpan? Idle => Volatile.Read(ref _lastAsked) is > 0 and var then ? Stopwatch.GetElapsedTime(then) : null;

    public bool HasShownEnd => _answers.HasShownEnd;

    /// <summary>
    /// Reads the journal before a page asks for it. Whatever goes wrong is met again, and reported, when one does.
    /// </summary>
    public void ReadAhead(CancellationToken cancellation) => _ = OnOwnThreadAsync(() => _answers.ReadAhead(cancellation));

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    public async Task ProcessRequestAsync(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        (headers["Referrer-Policy"], headers["Cross-Origin-Resource-Policy"]) = ("no-referrer", "same-origin");
        try
        {
            await (gate.Admit(context.Request) is not { } path ? FailAsync(context, StatusCodes.Status403Forbidden, gate.Refusal)
                : HttpMethods.IsGet(context.Request.Method) ? GetAsync(context, path)
                : FailAsync(context, StatusCodes.Status405MethodNotAllowed, "the dashboard only reads"));
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            // Once a download has begun, an error breaks the connection, so that half a table is never taken for the whole.
            int code = error switch
            {
                InputException => StatusCodes.Status400BadRequest,
                JournalException or IOException or UnauthorizedAccessException => StatusCodes.Status503ServiceUnavailable,
                _ => StatusCodes.Status500InternalServerError,
            };
            await FailAsync(context, code, error.Message);
        }
    }

    private static Task FailAsync(HttpContext context, int code, string reason)
    {
        context.Response.StatusCode = code;
        context.Response.Headers.ContentDisposition = default;
        return SendAsync(context, json => json.WriteString("error", reason));
    }

    private static async Task SendAsync(HttpContext context, Action<Utf8JsonWriter> writeProperties)
    {
        var body = new ArrayBufferWriter<byte>();
        await using (var json = new Utf8JsonWriter(body))
        {
            json.WriteStartObject();
            await OnOwnThreadAsync(() => writeProperties(json));
            json.WriteEndObject();
        }

        (context.Response.ContentType, context.Response.ContentLength) = ("application/json", body.WrittenCount);
        await context.Response.Body.WriteAsync(body.WrittenMemory);
    }

    /// <summary>A file of the page. A browser may keep it for as long as the program is the same.</summary>
    private static async Task SendFileAsync(HttpContext context, string name)
    {
        await using Stream? file = Resources.GetManifestResourceStream($"page/{name}");
        if (file is null)
        {
            await FailAsync(context, StatusCodes.Status404NotFound, "there is no such route");
            return;
        }

        HttpResponse response = context.Response;
        (response.Headers.CacheControl, response.Headers.ETag) = ("no-cache", $"\"{Resources.ManifestModule.ModuleVersionId}\"");
        if (context.Request.Headers.IfNoneMatch == response.Headers.ETag)
        {
            response.StatusCode = StatusCodes.Status304NotModified;
            return;
        }

        response.ContentLength = file.Length;
        response.ContentType = Path.GetExtension(name) switch
        {
            ".js" => "text/javascript; charset=utf-8",
            ".svg" => "image/svg+xml",
            var ending => $"text/{ending[1..]}; charset=utf-8",
        };
        await file.CopyToAsync(response.Body);
    }

    private Task GetAsync(HttpContext context, string path)
    {
        var query = new Request(context.Request.Query.Select(pair => new Entry(pair.Key, pair.Value.ToString(), pair.Key)));
        return path switch
        {
            "api/sweep" => AnswerAsync(context, _answers.WriteSweep),
            "api/map" => AnswerAsync(context, json => _answers.WriteMap(json, query)),
            "api/point" => AnswerAsync(context, json => _answers.WritePoint(json, query, context.RequestAborted)),
            "results.csv" or "results.parquet" or "sweep.toml" => DownloadAsync(context, path),
            _ => SendFileAsync(context, path is "" ? "index.html" : path),
        };
    }

    private async Task AnswerAsync(HttpContext context, Action<Utf8JsonWriter> write)
    {
        Volatile.Write(ref _lastAsked, Stopwatch.GetTimestamp());
        await SendAsync(context, write);
        Volatile.Write(ref _lastAsked, Stopwatch.GetTimestamp());
    }

    /// <summary>The rows as the journal has them now, which is more than results.csv has while the sweep runs.</summary>
    private Task DownloadAsync(HttpContext context, string name) => OnOwnThreadAsync(() =>
    {
        Sweep sweep = source.ReadSweep();
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        context.Response.ContentType = "application/octet-stream";
        context.Response.Headers.ContentDisposition = $"attachment; filename={name}";
        if (name == "sweep.toml")
        {
            // The folder may have lost its own.
            var file = new FileInfo(source.Folder.RequestFile);
            bool isThere = file is { Exists: true, Length: > 0 };
            context.Response.Body.Write(
                isThere ? File.ReadAllBytes(file.FullName) : Encoding.UTF8.GetBytes(sweep.FileText));
        }
        else
        {
            using var table = new SweepTable(sweep, source.Journal, cancellation: context.RequestAborted);
            TableFile.Write(SweepViews.Results(table), name, context.Response.Body);
        }
    });

    /// <summary>Reading the journal blocks, and the thread pool may be that of the sweep's own actors.</summary>
    private static Task OnOwnThreadAsync(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
