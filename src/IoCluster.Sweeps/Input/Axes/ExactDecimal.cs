using System.Globalization;
using System.Numerics;

namespace IoCluster.Sweeps.Input;

/// <summary>Digits · 10^Exponent: a number exactly as it was typed, so that three steps of 0.1 make 0.3.</summary>
internal readonly record struct ExactDecimal(BigInteger Digits, int Exponent)
{
    /// <summary>Far more than a double can tell apart, and few enough to keep the arithmetic quick.</summary>
    private const int MaxDigits = 60;

    public static ExactDecimal Parse(string text)
    {
        if (Numbers.Parse(text) == 0)
        {
            return default;
        }

        string[] halves = text.Trim().Split('e', 'E');
        string mantissa = halves[0];
        int point = mantissa.IndexOf('.');
        int decimals = point < 0 ? 0 : mantissa.Length - point - 1;
        if (mantissa.Length > MaxDigits)
        {
            throw new InputException($"{Numbers.Quote(text)} has more than {MaxDigits} digits");
        }

        string withoutPoint = mantissa.Replace(".", "");
        var digits = BigInteger.Parse(withoutPoint, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture);
        int exponent = halves.Length > 1 ? int.Parse(halves[1], CultureInfo.InvariantCulture) : 0;
        return new ExactDecimal(digits, exponent - decimals);
    }

    /// <summary>Reads numbers as whole multiples of one power of ten.</summary>
    public static (BigInteger[] Digits, int Exponent) ParseAligned(params string[] texts)
    {
        ExactDecimal[] numbers = Array.ConvertAll(texts, Parse);
        IEnumerable<ExactDecimal> nonZero = numbers.Where(number => !number.Digits.IsZero);
        int[] exponents = [.. nonZero.Select(number => number.Exponent).DefaultIfEmpty()];
        int exponent = exponents.Min();
        if (exponents.Max() - exponent > MaxDigits)
        {
            throw new InputException($"the numbers of a range must be within {MaxDigits} powers of ten of each other");
        }

        BigInteger Aligned(ExactDecimal number) =>
            number.Digits * BigInteger.Pow(10, Math.Max(0, number.Exponent - exponent));
        return (Array.ConvertAll(numbers, Aligned), exponent);
    }

    /// <summary>The nearest double.</summary>
    public double ToDouble() =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"{Digits}e{Exponent}"), CultureInfo.InvariantCulture);
}
