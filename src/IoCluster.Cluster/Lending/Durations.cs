using System.Globalization;
using System.Text.RegularExpressions;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Lending;

/// <summary>
/// Lengths of time as people type them: <c>90s</c>, <c>10m</c>, <c>1.5h</c>, <c>1h30m</c>, <c>2d</c>.
/// </summary>
internal static partial class Durations
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(3650);

    public static TimeSpan Parse(string text)
    {
        Match match = Pattern().Match(Numbers.Plain(text));
        if (!match.Success)
        {
            throw new InputException(
                $"{Numbers.Quote(text)} is not a length of time with its unit, as in 90s, 1h30m or 2d");
        }

        double seconds = match.Groups["count"].Captures.Zip(match.Groups["unit"].Captures, Seconds).Sum();
        if (seconds < 1 || seconds > Longest.TotalSeconds)
        {
            throw new InputException($"{Numbers.Quote(text)} is not between 1s and {Longest.Days}d");
        }

        return TimeSpan.FromSeconds(seconds);
    }

    private static double Seconds(Capture count, Capture unit)
    {
        double secondsOfUnit = char.ToLowerInvariant(unit.Value[0]) switch
        {
            's' => 1,
            'm' => TimeSpan.SecondsPerMinute,
            'h' => TimeSpan.SecondsPerHour,
            _ => TimeSpan.SecondsPerDay,
        };
        return double.Parse(count.Value, CultureInfo.InvariantCulture) * secondsOfUnit;
    }

    [GeneratedRegex(
        @"^\s*((?<count>[0-9]+(\.[0-9]+)?|\.[0-9]+)\s*" +
        @"(?<unit>s(ec(ond)?s?)?|m(in(ute)?s?)?|h((ou)?rs?)?|d(ays?)?)\s*)+$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
