using System.Globalization;
using System.Text.RegularExpressions;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Lending;

/// <summary>
/// The times of day in which a machine is lent, by its own clock: <c>19:00-07:00</c>, or several with commas.
/// </summary>
internal sealed partial class Hours
{
    private const int Day = 24 * 60;
    private readonly (int From, int To)[] _spans;

    private Hours((int From, int To)[] spans) => _spans = spans;

    public static Hours Always { get; } = new([(0, Day)]);

    public static Hours Parse(string text) => new([.. Numbers.Plain(text).Split(',').Select(ParseSpan)]);

    /// <summary>
    /// A span includes its start and not its end, and runs through midnight if it ends before it starts.
    /// </summary>
    public bool Include(TimeOnly time)
    {
        int minute = (time.Hour * 60) + time.Minute;
        return _spans.Any(span =>
            span.From < span.To ? minute >= span.From && minute < span.To : minute >= span.From || minute < span.To);
    }

    public override string ToString() =>
        string.Join(',', _spans.Select(span => $"{Clock(span.From)}-{Clock(span.To)}"));

    private static string Clock(int minute) =>
        string.Create(CultureInfo.InvariantCulture, $"{minute / 60:00}:{minute % 60:00}");

    private static (int From, int To) ParseSpan(string text)
    {
        GroupCollection found = Pattern().Match(text).Groups;
        int Number(int group) => found[group].Success ? int.Parse(found[group].Value, CultureInfo.InvariantCulture) : 0;
        int from = (Number(1) * 60) + Number(2), to = (Number(3) * 60) + Number(4);
        if (!found[0].Success || from > Day || to > Day)
        {
            throw new InputException($"{Numbers.Quote(text)} is not two times on the 24-hour clock, as in 19:00-07:00");
        }

        return from % Day != to
            ? (from % Day, to)
            : throw new InputException(
                $"{Numbers.Quote(text)} starts when it ends. To work at all hours, leave --hours out");
    }

    [GeneratedRegex(@"^\s*([0-9]{1,2})(?:[:.]([0-5][0-9]))?\s*-\s*([0-9]{1,2})(?:[:.]([0-5][0-9]))?\s*$")]
    private static partial Regex Pattern();
}
