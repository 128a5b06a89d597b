using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Reads an axis: values, ranges <c>0..2.4:0.1</c>, <c>lin:0..10:101</c> and <c>log:1..100:21</c>, joined by commas.
/// </summary>
internal static partial class AxisText
{
    public const int MaxValues = 1_000_000;

    public const string DecimalCommaHint = "A comma separates values; decimals take a point (0.613, not 0,613)";

    /// <summary>
    /// The values in the order given, without repeats. On a <paramref name="whole"/> axis the step may be left out.
    /// <paramref name="valueOfWord"/> knows the words that the axis takes beside numbers.
    /// </summary>
    public static double[] Parse(string text, bool whole = false, Func<string, double?>? valueOfWord = null)
    {
        text = Unwrap(Numbers.Plain(text).Trim());
        if (text.Length == 0)
        {
            throw new InputException(
                "the axis is empty: give a value, a list such as 0,1,2.4 or a range such as 0..10:0.1");
        }

        if (LeadingZeroAfterComma().IsMatch(text))
        {
            throw new InputException($"{Numbers.Quote(text)} seems to have a decimal comma. {DecimalCommaHint}");
        }

        Piece Read(string piece) =>
            valueOfWord?.Invoke(piece) is { } value ? new(1, _ => value) : ParsePiece(piece, whole);
        return WithoutRepeats([.. text.Split(',', StringSplitOptions.TrimEntries).Select(Read)]);
    }

    /// <summary>True for a text such as <c>0,613</c>, which is a list but may have been meant as one number.</summary>
    public static bool MayHaveDecimalComma(string text) => WholeNumberThenCommaThenDigit().IsMatch(text);

    /// <summary>Takes its memory once, so that an axis past the limit is refused on a small heap too.</summary>
    private static double[] WithoutRepeats(Piece[] pieces)
    {
        // Pieces may overlap, so a somewhat larger sum is worth expanding, but only as far as the limit.
        long count = pieces.Sum(piece => (long)piece.Count);
        int most = count <= 2 * MaxValues ? (int)Math.Min(count, MaxValues + 1) : throw TooMany(count);
        var seen = new HashSet<double>(most);
        double[] values = new double[most];
        foreach (double value in pieces.SelectMany(piece => piece.Values).Where(seen.Add))
        {
            if (seen.Count > MaxValues)
            {
                throw TooMany(count);
            }

            values[seen.Count - 1] = value;
        }

        Array.Resize(ref values, seen.Count);
        return values;
    }

    /// <summary>A list pasted from Python keeps its brackets.</summary>
    private static string Unwrap(string text) => text is ['[', .. var inner, ']'] ? inner.Trim() : text;

    private static Piece ParsePiece(string piece, bool whole)
    {
        string[] fields = piece.Split(':', StringSplitOptions.TrimEntries);
        string spacing = fields[0].ToLowerInvariant();
        if (spacing is "lin" or "log")
        {
            return fields.Length == 3
                ? Spaced(Ends(fields[1]), fields[2], geometric: spacing == "log")
                : throw new InputException(
                    $"{Numbers.Quote(piece)} should be {spacing}:FROM..TO:COUNT, as in {spacing}:1..100:21");
        }

        if (!piece.Contains("..", StringComparison.Ordinal))
        {
            if (fields.Length > 1)
            {
                throw ColonRange(piece, fields);
            }

            double value = Numbers.Parse(piece);
            return new(1, _ => value);
        }

        return fields switch
        {
            [var ends, var step] => Stepped(Ends(ends), step),
            [var ends] when whole => Stepped(Ends(ends), "1"),
            [_] => throw new InputException(
                $"{Numbers.Quote(piece)} has no step: write FROM..TO:STEP, as in 0..2.4:0.1"),
            _ => throw new InputException(
                $"{Numbers.Quote(piece)} should be FROM..TO:STEP, lin:FROM..TO:COUNT or log:FROM..TO:COUNT"),
        };
    }

    /// <summary>MATLAB writes from:step:to and Python from:to:step, so neither is guessed.</summary>
    private static InputException ColonRange(string piece, string[] fields)
    {
        string example = fields is [var a, var b, var c] && piece.Length < 60
            ? $"so {a}..{c}:{b} if the step is {b}, or {a}..{b}:{c} if it is {c}"
            : "as in 0..2.4:0.1";
        return new($"{Numbers.Quote(piece)} is ambiguous: a range is written FROM..TO:STEP, {example}");
    }

    private static (string From, string To) Ends(string text) =>
        text.Split("..") is [var from, var to] && !text.Contains("...", StringComparison.Ordinal)
            ? (from, to)
            : throw new InputException(
                $"{Numbers.Quote(text)} should be two numbers with two dots between them, as in 0..2.4");

    private static Piece Stepped((string From, string To) ends, string stepText)
    {
        (BigInteger[] digits, int exponent) = ExactDecimal.ParseAligned(ends.From, ends.To, stepText);
        BigInteger from = digits[0];
        BigInteger length = digits[1] - digits[0];
        BigInteger step = digits[2];
        if (step.IsZero)
        {
            throw new InputException("the step of a range cannot be 0");
        }

        if (step.Sign < 0 && length.Sign > 0)
        {
            throw new InputException("the range rises but its step is negative");
        }

        step = BigInteger.Abs(step) * (length.Sign < 0 ? -1 : 1);
        BigInteger count = (length / step) + 1;
        return count <= MaxValues
            ? new((int)count, i => new ExactDecimal(from + (i * step), exponent).ToDouble() + 0.0)
            : throw TooMany((double)count);
    }

    private static Piece Spaced((string From, string To) ends, string countText, bool geometric)
    {
        double from = Numbers.Parse(ends.From);
        double to = Numbers.Parse(ends.To);
        double count = Numbers.Parse(countText);
        if (!double.IsInteger(count) || count < (from == to ? 1 : 2))
        {
            throw new InputException(
                "lin: and log: end in the number of values, which is whole and at least 2, " +
                $"not {Numbers.Quote(countText)}");
        }

        int steps = count <= MaxValues ? Math.Max(1, (int)count - 1) : throw TooMany(count);
        if (geometric)
        {
            if (Math.Sign(from) * Math.Sign(to) <= 0)
            {
                throw new InputException(
                    "log: cannot reach or cross 0. Give 0 as a value of its own, as in 0,log:0.1..10:9");
            }

            double first = Math.Log10(Math.Abs(from));
            double last = Math.Log10(Math.Abs(to));
            return new((int)count, i => Round(Math.Sign(from) * Math.Pow(10, first + ((last - first) * i / steps))));
        }

        // The sum is exact, so that a value that should be 0 is 0.
        (BigInteger[] digits, int exponent) = ExactDecimal.ParseAligned(ends.From, ends.To);
        double Sum(int i) => new ExactDecimal((digits[0] * (steps - i)) + (digits[1] * i), exponent).ToDouble();
        return new((int)count, i => Round(Sum(i) / steps));
    }

    /// <summary>Rounds to so many significant digits. Twelve hide the differences between maths libraries.</summary>
    public static double Round(double value, int digits = 12)
    {
        string rounded = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture);

        // Adding 0 turns −0 into 0.
        return double.Parse(rounded, CultureInfo.InvariantCulture) + 0.0;
    }

    /// <summary>An axis without the brackets that it has as an array in a sweep file.</summary>
    public static string WithoutBrackets(string text) => text.Trim().Trim('[', ']');

    private static InputException TooMany(double count) =>
        new($"the axis would have {Numbers.Format(count)} values, and the limit is {MaxValues}: take a larger step");

    [GeneratedRegex(@"\d,0\d")]
    private static partial Regex LeadingZeroAfterComma();

    [GeneratedRegex(@"(^|[^\d.]|\.\.)\d+, ?\d")]
    private static partial Regex WholeNumberThenCommaThenDigit();

    private sealed record Piece(int Count, Func<int, double> Value)
    {
        public IEnumerable<double> Values => Enumerable.Range(0, Count).Select(Value);
    }
}
