using System.Net;
using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace IoCluster.Reports.Dashboard;

/// <summary>The kinds of reply that the dashboard sends.</summary>
internal static class Replies
{
    private static readonly Assembly Resources = typeof(Replies).Assembly;

    /// <summary>An error: a page for someone who typed the address, and JSON for a script.</summary>
    public static Task FailAsync(this HttpContext context, int code, string reason)
    {
        context.Response.StatusCode = code;
        context.Response.Headers.ContentDisposition = default;
        if (!context.Request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal))
        {
            return context.SendAsync(() => new ErrorAnswer(reason));
        }

        // The page cannot use the style sheet, since whoever is refused here would be refused that too.
        context.Response.ContentType = "text/html; charset=utf-8";
        return context.Response.WriteAsync($"""
            <!doctype html>
            <html lang="en">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>iocluster: error {code}</title>
            <body style="max-width: 40em; margin: 3em auto; padding: 0 1em; font: 16px/1.5 system-ui, sans-serif">
            <h1>iocluster cannot show this</h1>
            <p>Error {code}: {WebUtility.HtmlEncode(reason)}</p>
            """);
    }

    /// <summary>
    /// Sends the browser on to the same address with a slash, without which the page would not find its files. The
    /// place is relative, since a proxy may have put something before it.
    /// </summary>
    public static Task AddSlashAsync(this HttpContext context, string lastSegment)
    {
        context.Response.Redirect($"./{Uri.EscapeDataString(lastSegment)}/{context.Request.QueryString}");
        return Task.CompletedTask;
    }

    /// <summary>Makes one of the answers that <see cref="AnswerJson"/> lists, and sends it as JSON.</summary>
    public static async Task SendAsync<T>(this HttpContext context, Func<T> answer)
    {
        byte[] Encode() => JsonSerializer.SerializeToUtf8Bytes(answer(), typeof(T), AnswerJson.Default);
        byte[] body = await OnOwnThreadAsync(Encode);
        context.Response.ContentType = "application/json";
        context.Response.ContentLength = body.Length;
        await context.Response.Body.WriteAsync(body);
    }

    public static bool IsFile(string name) => Resources.GetManifestResourceInfo($"page/{name}") is not null;

    /// <summary>A file of the page. A browser may keep it for as long as the program is the same.</summary>
    public static async Task SendFileAsync(this HttpContext context, string name)
    {
        await using Stream? file = Resources.GetManifestResourceStream($"page/{name}");
        if (file is null)
        {
            await context.FailAsync(StatusCodes.Status404NotFound, "there is no such route");
            return;
        }

        HttpResponse response = context.Response;
        response.Headers.CacheControl = "no-cache";
        response.Headers.ETag = $"\"{Resources.ManifestModule.ModuleVersionId}-{name}\"";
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

    /// <summary>Reading a journal blocks, and the thread pool may be that of the sweep's own actors.</summary>
    public static Task OnOwnThreadAsync(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="OnOwnThreadAsync(Action)"/>
    public static Task<T> OnOwnThreadAsync<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
