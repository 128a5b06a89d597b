using System.Globalization;
using System.Text;

namespace IoCluster.Sweeps.Input;

/// <summary>Numbers as people type them, and as every file of ours spells them.</summary>
internal static class Numbers
{
    /// <summary>The longest text that <see cref="Format(double, Span{byte})"/> writes.</summary>
    public const int MaxLength = 32;

    /// <summary>Replaces the minus signs and spaces that come along when text is pasted from a paper.</summary>
    public static string Plain(string text) => text
        .Replace('\u2212', '-').Replace('\u2013', '-')
        .Replace('\u00A0', ' ').Replace('\u2009', ' ').Replace('\u202F', ' ')
        .Replace("\u2026", "..", StringComparison.Ordinal);

    /// <summary>A finite number. −0 is read as 0.</summary>
    public static double Parse(string text)
    {
        text = (Ascii.IsValid(text) ? text : Plain(text)).Trim();

        // TryParse passes over zero bytes at the end, which is where a file that was cut short by a crash has them.
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || !double.IsFinite(value) || text.EndsWith('\0'))
        {
            throw new InputException(WhyNoNumber(text));
        }

        if (value == 0 && HasNonZeroMantissa(text))
        {
            throw new InputException($"{Quote(text)} is too small to be told from 0");
        }

        return WithoutNegativeZero(value);
    }

    /// <summary>Adding 0 turns −0 into 0, and changes no other number.</summary>
    public static double WithoutNegativeZero(double value) => value + 0.0;

    /// <summary>The shortest digits that read back exactly; <c>inf</c> for infinity, and nothing for NaN.</summary>
    public static string Format(double value)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        return Encoding.ASCII.GetString(text[..Format(value, text)]);
    }

    /// <summary>The same, in UTF-8. Returns the length.</summary>
    public static int Format(double value, Span<byte> text)
    {
        int written = ShortestDigits.Write(value, text);
        if (written > 0)
        {
            return written;
        }

        if (!double.IsFinite(value))
        {
            ReadOnlySpan<byte> word = value switch
            {
                > 0 => "inf"u8,
                < 0 => "-inf"u8,
                _ => ""u8,
            };
            word.CopyTo(text);
            return word.Length;
        }

        WithoutNegativeZero(value).TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        text[..length].Replace((byte)'E', (byte)'e');
        return length;
    }

    /// <summary>
    /// Quotes what was typed for a message, cut short if it is long, or if it is a URL, which may hold a password.
    /// </summary>
    public static string Quote(string text)
    {
        int endOfScheme = text.IndexOf("://", StringComparison.Ordinal);
        if (endOfScheme is >= 0 and < 54)
        {
            return $"'{text[..endOfScheme]}://...'";
        }

        return text.Length <= 60 ? $"'{text}'" : $"'{text[..57]}...'";
    }

    private static bool HasNonZeroMantissa(string text) =>
        text.TakeWhile(c => c is not ('e' or 'E')).Any(c => c is >= '1' and <= '9');

    private static string WhyNoNumber(string text)
    {
        const char ArabicDecimalMark = '\u066B';
        if (text.Length == 0)
        {
            return "a number is missing";
        }

        if (text.Contains(',') || text.Contains(ArabicDecimalMark))
        {
            return $"{Quote(text)} is not a number: write one number, with a decimal point (0.5, not 0,5)";
        }

        return $"{Quote(text)} is not a finite number";
    }
}
