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
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value) || text.EndsWith('\0'))
        {
            throw new InputException(
                text.Length == 0 ? "a number is missing"
                : text.Contains(',') || text.Contains('\u066B')
                    ? $"{Quote(text)} is not a number: write one number, with a decimal point (0.5, not 0,5)"
                    : $"{Quote(text)} is not a finite number");
        }

        if (value == 0 && text.TakeWhile(c => c is not ('e' or 'E')).Any(c => c is >= '1' and <= '9'))
        {
            throw new InputException($"{Quote(text)} is too small to be told from 0");
        }

        return value + 0.0;
    }

    /// <summary>The shortest digits that read back exactly; <c>inf</c> for infinity, and nothing for NaN.</summary>
    public static string Format(double value)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        return Encoding.ASCII.GetString(text[..Format(value, text)]);
    }

    /// <summary>The same, in UTF-8. Returns the length.</summary>
    public static int Format(double value, Span<byte> text)
    {
        if (ShortestDigits.Write(value, text) is > 0 and int written)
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

        (value + 0.0).TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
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
}
