using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Overview;

/// <summary>
/// The requests that a journal has seen, each with a command that brings it back. They are numbered in the order in
/// which they first appeared, so a number keeps its meaning as the journal grows.
/// </summary>
internal sealed partial class History
{
    public const string FileKey = "file-of";
    public const string PointsKey = "points-of";

    /// <summary>A terminal takes 4096 letters in one pasted line. A longer request goes through a file.</summary>
    private const int LongestOptions = 3000;

    private readonly StoredSweep _stored;
    private readonly string[] _journalOption;

    /// <summary>Each sweep file, with the time at which it was last started.</summary>
    private readonly OrderedDictionary<string, DateTimeOffset> _requests = [];
    private readonly string? _latest;

    /// <param name="stored">The sweep.</param>
    /// <param name="options">They may have a <c>--journal</c>, which the commands repeat.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public History(StoredSweep stored, Request options, CancellationToken cancellation)
    {
        _stored = stored;
        _journalOption = JournalOptions.WithoutPassword(options);
        foreach ((_, JournalRecord record) in stored.Journal.ReadAfter())
        {
            cancellation.ThrowIfCancellationRequested();
            DamagedRecords += record is DamagedRecord ? 1 : 0;
            if (record is SweepStarted started)
            {
                _requests[started.SweepFile] = started.Provenance.Time;
                _latest = started.SweepFile;
            }
        }
    }

    public int DamagedRecords { get; }

    private string Folder => Phrases.Literal(_stored.Folder.Path);

    private IEnumerable<PastRequest> Items => Enumerable.Range(1, _requests.Count).Select(ItemOf);

    /// <summary>All but the commands is a comment, so that any part of it can be pasted.</summary>
    public string ToText() => _requests.Count == 0
        ? "# Nothing has run in this folder yet"
        : string.Join("\n\n", Items.Select(TextOf));

    public string ToJson() => JsonSerializer.Serialize([.. Items], PrintedJson.Default.PastRequestArray);

    /// <summary>A request as a sweep file, with today's meaning spelled out where a default has changed.</summary>
    public string FileOf(string number) => SweepFile.Format(RequestOf(Parse(number)).Entries);

    public PointList PointsOf(string number) =>
        _stored.ReadFirstRound(RequestOf(Parse(number))).Points as PointList
            ?? throw new InputException($"request {number} is a grid, and has no list");

    private static string TextOf(PastRequest item)
    {
        string time = item.LastRun.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        string points = item.Points is { } count ? $"{Phrases.Count(count, "point")}, " : "";
        string latest = item.Latest ? " (the latest)" : "";
        string heading = $"# {Phrases.Count(item.Number)}: {points}last run {time} UTC{latest}";
        string excuse = $"# It cannot be brought back: {item.Error?.ReplaceLineEndings(" ")}";
        return $"{heading}\n{item.Command ?? excuse}";
    }

    /// <summary>A sweep file may spread an axis over several lines, and a command has one.</summary>
    private static string[] AsOption(Entry entry) => [$"--{entry.Key}", WhiteSpace().Replace(entry.Text.Trim(), " ")];

    [GeneratedRegex(@"\s+")]
    private static partial Regex WhiteSpace();

    private int Parse(string number) => _requests.Count > 0
        ? (int)new Bounds(1, _requests.Count, Whole: true).Parse(number)
        : throw new InputException("nothing has run in this folder yet");

    private Request RequestOf(int number) => _stored.ParseRequest(_requests.GetAt(number - 1).Key);

    private PastRequest ItemOf(int number)
    {
        (string file, DateTimeOffset lastRun) = _requests.GetAt(number - 1);
        var item = new PastRequest(number, lastRun.ToUniversalTime(), Latest: file == _latest);
        try
        {
            Sweep sweep = _stored.ReadFirstRound(RequestOf(number));
            return item with { Points = sweep.Points.RowCount, Command = CommandOf(number, sweep) };
        }
        catch (InputException refusal)
        {
            return item with { Error = refusal.Message };
        }
    }

    /// <summary>
    /// The command names the folder with <c>--out</c>, so that it takes over nothing of the present request. A folder
    /// keeps only its present list of points as a file, so a list is piped in from the journal.
    /// </summary>
    private string CommandOf(int number, Sweep sweep)
    {
        string digits = number.ToString(CultureInfo.InvariantCulture);
        string Print(string key) => Phrases.Command(["status", Folder, $"--{key}", digits, .. _journalOption]);
        bool isList = sweep.Points is PointList;
        string pipe = isList ? $"{Print(PointsKey)} | " : "";
        string[] pointsFromPipe = isList ? ["--points", "-"] : [];
        string[] rest = [.. pointsFromPipe, "--out", Folder, .. _journalOption];
        Request withoutList = sweep.Definition.Without(key => key == Sweep.PointsKey);
        string[] options = [.. withoutList.Entries.SelectMany(AsOption)];
        if (Phrases.Words(options).Length <= LongestOptions)
        {
            return pipe + Phrases.Command(["sweep", .. options, .. rest]);
        }

        string file = Path.Combine(Folder, $"request-{digits}.toml");
        return $"{Print(FileKey)} > {Phrases.Words(file)} && {pipe}{Phrases.Command(["sweep", file, .. rest])}";
    }
}
