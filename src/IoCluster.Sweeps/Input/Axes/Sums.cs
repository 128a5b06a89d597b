using System.Text.RegularExpressions;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// The shorthand <c>--p 3+4</c> for <c>--p 3 --s 4</c>. A folder keeps it as it was typed, so that a later
/// <c>--p</c> replaces the whole sum.
/// </summary>
internal static partial class Sums
{
    public static bool IsSum(string? text) => text is not null && PlusAfterDigit().IsMatch(text);

    /// <summary>The request with each sum written as its two axes.</summary>
    public static Request Expand(IEnumerable<Axis> axes, Request request)
    {
        foreach (Axis second in axes)
        {
            if (second.AddedTo is not { } first)
            {
                continue;
            }

            if (request[first] is not { } sum || !IsSum(sum.Text))
            {
                continue;
            }

            if (request[second.Name] is { } twice)
            {
                throw twice.Refuse($"{first} = {sum.Text} gives {second.Name} already: leave one of them out");
            }

            (string firsts, string seconds) = sum.Read(text => Split(text, first, second.Name));
            Entry added = sum with { Key = second.Name, Text = seconds, TypedIn = first };
            request = request.OverriddenBy(new Request([sum with { Text = firsts }, added]));
        }

        return request;
    }

    /// <summary>Takes out of a sweep file what would clash with these options once sums are expanded.</summary>
    public static Request MakeRoom(IReadOnlyList<Axis> axes, Request file, Request options)
    {
        foreach (Axis second in axes.DistinctBy(axis => axis.Name))
        {
            if (second.AddedTo is not { } first)
            {
                continue;
            }

            Entry? newFirst = options[first];
            Entry? newSecond = options[second.Name];
            bool endsSum = IsSum(file[first]?.Text) && newFirst is not null && !IsSum(newFirst.Text);
            bool hasNoSecond = newSecond is null ? endsSum : second.ValueOfWord(newSecond.Text) == Axis.None;
            if (hasNoSecond)
            {
                // Without s, the weights a and b mean nothing.
                file = file.Without(key => axes.Any(axis => axis.Name == key && axis.Needs == second.Name));
            }

            if (IsSum(newFirst?.Text))
            {
                // A new sum brings its own s.
                file = file.Without(key => key == second.Name);
            }
            else if (newFirst is null && newSecond is not null)
            {
                // A new s replaces the second term of the file's sum, and leaves the first.
                file = Expand([second], file);
            }
        }

        return file;
    }

    /// <summary>The texts of the two axes. A grid has every combination, so the sums must fill one.</summary>
    private static (string Firsts, string Seconds) Split(string text, string first, string second)
    {
        string[] pieces = AxisText.WithoutBrackets(text).Split(',');
        (double First, double Second)[] pairs = [.. pieces.SelectMany(piece => Pairs(piece, first, second)).Distinct()];
        double[] firsts = [.. pairs.Select(pair => pair.First).Distinct()];
        double[] seconds = [.. pairs.Select(pair => pair.Second).Distinct()];
        if (pairs.Length != (long)firsts.Length * seconds.Length)
        {
            throw new InputException(
                $"{Numbers.Quote(text)} is no grid, which has every {first} with every {second}. Run a sweep for "
                + $"each {first} and merge them, or give --points a list with the columns {first} and {second}");
        }

        return (string.Join(", ", firsts.Select(Axis.Format)), string.Join(", ", seconds.Select(Axis.Format)));
    }

    private static IEnumerable<(double, double)> Pairs(string piece, string first, string second)
    {
        if (!IsSum(piece))
        {
            return AxisText.Parse(piece, whole: true).Select(value => (value, Axis.None));
        }

        string[] terms = piece.Split('+');
        if (terms.Length != 2 || terms.Any(term => CellNumbers.Glance(term) is null))
        {
            throw new InputException(
                $"{Numbers.Quote(piece.Trim())} should be two numbers, as in 3+4. "
                + $"For ranges, give --{first} and --{second}");
        }

        return [(Numbers.Parse(terms[0]), Numbers.Parse(terms[1]))];
    }

    /// <summary>The plus sign of 1e+1 or of +3 is no sum.</summary>
    [GeneratedRegex(@"[0-9]\s*\+")]
    private static partial Regex PlusAfterDigit();
}
