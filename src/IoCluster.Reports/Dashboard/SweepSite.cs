using System.Text;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace IoCluster.Reports.Dashboard;

/// <summary>The page of one sweep, with its answers and its downloads.</summary>
internal sealed class SweepSite : ISite
{
    private readonly SweepSource _source;
    private readonly LiveSweep _live;
    private readonly PointReader _pointReader;
    private readonly Watchers _watchers = new();

    public SweepSite(SweepSource source)
    {
        _source = source;
        _live = new LiveSweep(source, slice: TimeSpan.FromSeconds(1));
        _pointReader = new PointReader(_live);
    }

    public bool IsWatched => _watchers.IsAnyWaiting;

    public void ReadAhead(CancellationToken cancellation) =>
        _ = Replies.OnOwnThreadAsync(() => _live.ReadAhead(cancellation));

    public Task GetAsync(HttpContext context, string path)
    {
        var query = new Request(context.Request.Query.Select(pair => new Entry(pair.Key, $"{pair.Value}", pair.Key)));
        string page = context.Request.Headers[Watchers.Header].ToString();
        SweepAnswer AnswerSweep() => _live.Look(now => SweepAnswer.Of(now, _source));
        MapAnswer AnswerMap() => _live.Look(now => MapAnswer.Of(now, query));
        return path switch
        {
            "api/sweep" => context.SendAsync(() => _watchers.ServeSweep(page, AnswerSweep)),
            "api/map" => context.SendAsync(() => _watchers.ServeMap(page, AnswerMap)),
            "api/point" => context.SendAsync(() => _pointReader.Read(query, context.RequestAborted)),
            "results.csv" or "results.parquet" => DownloadAsync(context, path, body => WriteTable(context, path, body)),
            "sweep.toml" => DownloadAsync(context, path, WriteSweepFile),
            _ when path.StartsWith("points-", StringComparison.Ordinal) => DownloadListAsync(context, path),
            _ => context.SendFileAsync(path is "" ? "index.html" : path),
        };
    }

    private static Task DownloadAsync(HttpContext context, string name, Action<Stream> write)
    {
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        context.Response.ContentType = "application/octet-stream";
        context.Response.Headers.ContentDisposition = $"attachment; filename={name}";
        return Replies.OnOwnThreadAsync(() => write(context.Response.Body));
    }

    /// <summary>The list of points that the sweep file names.</summary>
    private async Task DownloadListAsync(HttpContext context, string name)
    {
        PointSet points = await Replies.OnOwnThreadAsync(() => _source.ReadFirstRound().Points);
        if (points is PointList list && list.FileName == name)
        {
            await DownloadAsync(context, name, list.Save);
        }
        else
        {
            await context.FailAsync(StatusCodes.Status404NotFound, "the sweep has no such list of points");
        }
    }

    /// <summary>The rows that the journal has now. While the sweep runs, results.csv has fewer.</summary>
    private void WriteTable(HttpContext context, string name, Stream body)
    {
        using var table = new SweepTable(_source.ReadSweep(), _source.Journal, cancellation: context.RequestAborted);
        TableFile.Write(SweepViews.Results(table), name, body);
    }

    /// <summary>
    /// The folder's own file, unless it is lost. That of a list is made anew, so that it names the list which is served
    /// beside it, even if someone has pointed the folder's file elsewhere.
    /// </summary>
    private void WriteSweepFile(Stream body)
    {
        Sweep sweep = _source.ReadFirstRound();
        var file = new FileInfo(_source.Folder.RequestFile);
        bool isOwn = file is { Exists: true, Length: > 0 } && sweep.Points is not PointList;
        body.Write(isOwn ? File.ReadAllBytes(file.FullName) : Encoding.UTF8.GetBytes(sweep.FileText));
    }
}
