using Microsoft.AspNetCore.Http;

namespace IoCluster.Reports.Dashboard;

/// <summary>What a dashboard shows: one sweep, or a list of them.</summary>
internal interface ISite
{
    /// <summary>True while some open page has yet to fetch the end of its sweep.</summary>
    bool IsWatched { get; }

    /// <summary>
    /// Reads what the first page will ask for. An error here is ignored, since that request will meet it again.
    /// </summary>
    void ReadAhead(CancellationToken cancellation);

    /// <summary>Answers a request for a path below the site's root.</summary>
    Task GetAsync(HttpContext context, string path);
}
