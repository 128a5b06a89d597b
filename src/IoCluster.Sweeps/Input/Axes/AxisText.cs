using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Reads an axis: values, ranges <c>0..2.4:0.1</c>, <c>lin:0..10:101</c> and <c>log:1..100:21</c>, joined by commas.
/// </summary>
internal static partial class AxisText
{
    public const string DecimalCommaHint = "A comma separates values; decimals take a point (0.613, not 0,613)";

    private const int MaxValues = 1_000_000;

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
            valueOfWord?.Invoke(piece) is { } value ? Piece.Of(value) : ParsePiece(piece, whole);
        return WithoutRepeats([.. text.Split(',', StringSplitOptions.TrimEntries).Select(Read)]);
    }

    /// <summary>True for a text such as <c>0,613</c>, which is a list but may have been meant as one number.</summary>
    public static bool MayHaveDecimalComma(string text) => WholeNumberThenCommaThenDigit().IsMatch(text);

    /// <summary>It allocates only once, so that an axis past the limit is refused on a small heap too.</summary>
    private static double[] WithoutRepeats(Piece[] pieces)
    {
        // Pieces may overlap, so counts that add up to somewhat more than the limit may still give few enough values.
        long count = pieces.Sum(piece => (long)piece.Count);
        if (count > 2 * MaxValues)
        {
            throw TooMany(count);
        }

        int most = (int)Math.Min(count, MaxValues + 1);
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
    private static string Unwrap(string text) => text.StartsWith('[') && text.EndsWith(']') ? text[1..^1].Trim() : text;

    private static Piece ParsePiece(string piece, bool whole)
    {
        string[] fields = piece.Split(':', StringSplitOptions.TrimEntries);
        string spacing = fields[0].ToLowerInvariant();
        if (spacing is "lin" or "log")
        {
            if (fields.Length != 3)
            {
                throw new InputException(
                    $"{Numbers.Quote(piece)} should be {spacing}:FROM..TO:COUNT, as in {spacing}:1..100:21");
            }

            return Spaced(Ends(fields[1]), fields[2], geometric: spacing == "log");
        }

        if (!piece.Contains("..", StringComparison.Ordinal))
        {
            if (fields.Length > 1)
            {
                throw ColonRange(piece, fields);
            }

            return Piece.Of(Numbers.Parse(piece));
        }

        if (fields.Length > 2)
        {
            throw new InputException(
                $"{Numbers.Quote(piece)} should be FROM..TO:STEP, lin:FROM..TO:COUNT or log:FROM..TO:COUNT");
        }

        bool hasStep = fields.Length == 2;
        if (!hasStep && !whole)
        {
            throw new InputException($"{Numbers.Quote(piece)} has no step: write FROM..TO:STEP, as in 0..2.4:0.1");
        }

        return Stepped(Ends(fields[0]), hasStep ? fields[1] : "1");
    }

    /// <summary>MATLAB writes from:step:to and Python from:to:step, so neither is guessed.</summary>
    private static InputException ColonRange(string piece, string[] fields)
    {
        string example = "as in 0..2.4:0.1";
        if (fields is [var a, var b, var c] && piece.Length < 60)
        {
            example = $"so {a}..{c}:{b} if the step is {b}, or {a}..{b}:{c} if it is {c}";
        }

        return new($"{Numbers.Quote(piece)} is ambiguous: a range is written FROM..TO:STEP, {example}");
    }

    private static (string From, string To) Ends(string text)
    {
        string[] ends = text.Split("..");
        if (ends.Length != 2 || text.Contains("...", StringComparison.Ordinal))
        {
            throw new InputException(
                $"{Numbers.Quote(text)} should be two numbers with two dots between them, as in 0..2.4");
        }

        return (ends[0], ends[1]);
    }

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
        if (count > MaxValues)
        {
            throw TooMany((double)count);
        }

        double ValueAt(int i) => new ExactDecimal(from + (i * step), exponent).ToDouble();
        return new Piece((int)count, i => Numbers.WithoutNegativeZero(ValueAt(i)));
    }

    private static Piece Spaced((string From, string To) ends, string countText, bool geometric)
    {
        double from = Numbers.Parse(ends.From);
        double to = Numbers.Parse(ends.To);
        double count = Numbers.Parse(countText);
        int fewest = from == to ? 1 : 2;
        if (!double.IsInteger(count) || count < fewest)
        {
            throw new InputException(
                "lin: and log: end in the number of values, which is whole and at least 2, " +
                $"not {Numbers.Quote(countText)}");
        }

        if (count > MaxValues)
        {
            throw TooMany(count);
        }

        int steps = Math.Max(1, (int)count - 1);
        Func<int, double> valueAt = geometric ? Geometric(from, to, steps) : Linear(ends, steps);
        return new Piece((int)count, i => Round(valueAt(i)));
    }

    private static Func<int, double> Geometric(double from, double to, int steps)
    {
        if (Math.Sign(from) * Math.Sign(to) <= 0)
        {
            throw new InputException(
                "log: cannot reach or cross 0. Give 0 as a value of its own, as in 0,log:0.1..10:9");
        }

        double first = Math.Log10(Math.Abs(from));
        double last = Math.Log10(Math.Abs(to));
        return i => Math.Sign(from) * Math.Pow(10, first + ((last - first) * i / steps));
    }

    /// <summary>Value i is (from (steps − i) + to · i)/steps. The sum is exact, so what should be 0 is 0.</summary>
    private static Func<int, double> Linear((string From, string To) ends, int steps)
    {
        (BigInteger[] digits, int exponent) = ExactDecimal.ParseAligned(ends.From, ends.To);
        ExactDecimal Sum(int i) => new((digits[0] * (steps - i)) + (digits[1] * i), exponent);
        return i => Sum(i).ToDouble() / steps;
    }

    /// <summary>Rounds to so many significant digits. Twelve hide the differences between maths libraries.</summary>
    public static double Round(double value, int digits = 12)
    {
        string rounded = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture);
        return Numbers.WithoutNegativeZero(double.Parse(rounded, CultureInfo.InvariantCulture));
    }

    /// <summary>An axis without the brackets that it has as an array in a sweep file.</summary>
    public static string WithoutBrackets(string text) => text.Trim().Trim('[', ']');

    private static InputException TooMany(double count) =>
        new($"the axis would have {Numbers.Format(count)} values, and the limit is {MaxValues}: take a larger step");

    [GeneratedRegex(@"\d,0\d")]
    private static partial Regex LeadingZeroAfterComma();

    [GeneratedRegex(@"(^|[^\d.]|\.\.)\d+, ?\d")]
    private static partial Regex WholeNumberThenCommaThenDigit();

    /// <summary>What stands between two commas. Its values are worked out only after they have been counted.</summary>
    private sealed record Piece(int Count, Func<int, double> ValueAt)
    {
        public IEnumerable<double> Values => Enumerable.Range(0, Count).Select(ValueAt);

        public static Piece Of(double value) => new(1, _ => value);
    }
}
