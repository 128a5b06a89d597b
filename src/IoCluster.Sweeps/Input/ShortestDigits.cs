using System.Buffers.Text;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Spells a number as the runtime does, several times as fast, for the numbers that fill a table. All its arithmetic is
/// in whole numbers, and exact.
/// </summary>
internal static class ShortestDigits
{
    private const int FractionBits = 52;
    private const int ExponentBias = 1023;

    /// <summary>With more decimals than this, the power of five no longer fits in 63 bits.</summary>
    private const int MostDecimals = 27;

    /// <summary>From here on the runtime has other rules for the exponent.</summary>
    private const double TooLarge = 1e15;

    /// <summary>0.0001 is written out, and 1e-05 is not.</summary>
    private const int MostLeadingZeros = 3;

    private const double Log10Of2 = 0.3010299956639812;

    private static readonly ulong[] PowersOfFive = MakePowersOfFive();

    /// <summary>Returns the length, or 0 for a number that it leaves to the runtime.</summary>
    public static int Write(double value, Span<byte> text)
    {
        // The comparison is false for NaN too.
        bool isInRange = Math.Abs(value) < TooLarge;
        if (!isInRange || !TryFind(Math.Abs(value), out long digits, out int decimals))
        {
            return 0;
        }

        // The digits of a positive number are written over the sign.
        int signLength = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        return signLength + Spell(digits, decimals, text[signLength..]);
    }

    /// <summary>
    /// The fewest digits for which digits / 10^decimals reads back as the value. Of several such, it takes the nearest.
    /// </summary>
    private static bool TryFind(double value, out long digits, out int decimals)
    {
        // value = mantissa / 2^halvings. With these decimals, neighbouring doubles are 1 to 10 apart in the last digit.
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong fraction = bits & ((1UL << FractionBits) - 1);
        int halvings = ExponentBias + FractionBits - (int)(bits >> FractionBits);
        decimals = (int)(halvings * Log10Of2) + 1;
        digits = 0;

        // The neighbour below a power of two is nearer than the one above, which the rule below does not allow for.
        if (fraction == 0 || decimals > MostDecimals)
        {
            return false;
        }

        // In units of the last digit the value is whole + rest / 2^shift, and the spacing is 5^decimals / 2^shift.
        int shift = halvings - decimals;
        ulong high = Math.BigMul(PowersOfFive[decimals], fraction | (1UL << FractionBits), out ulong low);
        long whole = (long)((high << (64 - shift)) | (low >> shift));
        long rest = (long)low & ((1L << shift) - 1);
        long halfSpacing = (long)(PowersOfFive[decimals] / 2);

        // These whole numbers read back as the value. At most one is a multiple of ten, which saves a digit or more.
        long lowest = whole + ((rest - halfSpacing - 1) >> shift) + 1;
        long highest = whole + ((rest + halfSpacing) >> shift);
        bool hasMultipleOfTen = highest / 10 * 10 >= lowest;
        if (hasMultipleOfTen)
        {
            digits = highest / 10;
            decimals--;
            return true;
        }

        // Otherwise the nearest one is taken. A tie is left to the runtime.
        long half = 1L << (shift - 1);
        digits = rest > half ? whole + 1 : whole;
        return rest != half;
    }

    private static int Spell(long number, int decimals, Span<byte> text)
    {
        Span<byte> all = stackalloc byte[Numbers.MaxLength];
        Utf8Formatter.TryFormat(number, all, out int count);
        int beforePoint = count - decimals;
        if (beforePoint > 0)
        {
            return WithPoint(all[..count], beforePoint, text);
        }

        if (-beforePoint <= MostLeadingZeros)
        {
            int lead = "0."u8.Length - beforePoint;
            "0.000"u8.CopyTo(text);
            Span<byte> digits = all[..count].TrimEnd((byte)'0');
            digits.CopyTo(text[lead..]);
            return lead + digits.Length;
        }

        int length = WithPoint(all[..count], 1, text);
        (int tens, int ones) = Math.DivRem(1 - beforePoint, 10);
        ReadOnlySpan<byte> exponent = [(byte)'e', (byte)'-', (byte)('0' + tens), (byte)('0' + ones)];
        exponent.CopyTo(text[length..]);
        return length + exponent.Length;
    }

    /// <summary>Zeros at the end of the decimals are left out, and so is a point with nothing after it.</summary>
    private static int WithPoint(ReadOnlySpan<byte> digits, int beforePoint, Span<byte> text)
    {
        ReadOnlySpan<byte> decimals = digits[beforePoint..].TrimEnd((byte)'0');
        digits[..beforePoint].CopyTo(text);
        text[beforePoint] = (byte)'.';
        decimals.CopyTo(text[(beforePoint + 1)..]);
        return decimals.IsEmpty ? beforePoint : beforePoint + 1 + decimals.Length;
    }

    private static ulong[] MakePowersOfFive()
    {
        var powers = new ulong[MostDecimals + 1];
        powers[0] = 1;
        for (int exponent = 1; exponent < powers.Length; exponent++)
        {
            powers[exponent] = 5 * powers[exponent - 1];
        }

        return powers;
    }
}
