using System.Globalization;
using System.Text.RegularExpressions;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Lending;

/// <summary>
/// The times of day in which a machine is lent, by its own clock: <c>19:00-07:00</c>, or several with commas.
/// </summary>
internal sealed partial class Hours
{
    private const int MinutesOfDay = 24 * 60;

    private readonly Period[] _periods;

    private Hours(Period[] periods) => _periods = periods;

    public static Hours Always { get; } = new([new Period(0, MinutesOfDay)]);

    public static Hours Parse(string text) => new([.. Numbers.Plain(text).Split(',').Select(ParsePeriod)]);

    public bool Include(TimeOnly time)
    {
        int minute = (time.Hour * 60) + time.Minute;
        return _periods.Any(period => period.Includes(minute));
    }

    public override string ToString() =>
        string.Join(',', _periods.Select(period => $"{Clock(period.From)}-{Clock(period.To)}"));

    private static string Clock(int minute) =>
        string.Create(CultureInfo.InvariantCulture, $"{minute / 60:00}:{minute % 60:00}");

    private static Period ParsePeriod(string text)
    {
        Match match = Pattern().Match(text);
        int from = Minutes(hour: match.Groups[1], minute: match.Groups[2]);
        int to = Minutes(hour: match.Groups[3], minute: match.Groups[4]);
        if (!match.Success || from > MinutesOfDay || to > MinutesOfDay)
        {
            throw new InputException($"{Numbers.Quote(text)} is not two times on the 24-hour clock, as in 19:00-07:00");
        }

        // A start at 24:00 is one at 0:00.
        from %= MinutesOfDay;
        if (from == to)
        {
            throw new InputException(
                $"{Numbers.Quote(text)} starts when it ends. To work at all hours, leave --hours out");
        }

        return new Period(from, to);
    }

    private static int Minutes(Group hour, Group minute) => (60 * Number(hour)) + Number(minute);

    private static int Number(Group digits) =>
        digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"^\s*([0-9]{1,2})(?:[:.]([0-5][0-9]))?\s*-\s*([0-9]{1,2})(?:[:.]([0-5][0-9]))?\s*$")]
    private static partial Regex Pattern();

    /// <summary>In minutes after midnight. It includes its start and not its end.</summary>
    private readonly record struct Period(int From, int To)
    {
        public bool Includes(int minute)
        {
            bool hasBegun = minute >= From;
            bool hasNotEnded = minute < To;
            bool passesMidnight = To <= From;
            return passesMidnight ? hasBegun || hasNotEnded : hasBegun && hasNotEnded;
        }
    }
}
