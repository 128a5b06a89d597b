using System.Diagnostics;

namespace IoCluster.Cli.Display;

/// <summary>When a log gets its next report of progress. They thin out, so that a week's log stays short.</summary>
internal sealed class LogPace
{
    private const double ShortestGapSeconds = 5;
    private const double LongestGapSeconds = 600;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _next = TimeSpan.FromSeconds(ShortestGapSeconds);

    public bool IsDue => _clock.Elapsed >= _next;

    /// <summary>Puts the next report off by a tenth of the time so far.</summary>
    public void Postpone()
    {
        TimeSpan now = _clock.Elapsed;
        double gap = Math.Clamp(now.TotalSeconds / 10, ShortestGapSeconds, LongestGapSeconds);
        _next = now + TimeSpan.FromSeconds(gap);
    }
}
