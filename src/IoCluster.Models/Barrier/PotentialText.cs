using IoCluster.Sweeps.Input;

namespace IoCluster.Models;

/// <summary>The value of <c>--potential</c>: the coefficients of V(x), lowest order first, joined by commas.</summary>
internal static class PotentialText
{
    /// <summary>V = x⁴/4 − x²/2.</summary>
    public const string DoubleWell = "0,0,-0.5,0,0.25";

    public static double[] Parse(string text)
    {
        string withoutBrackets = Numbers.Plain(text).Trim().TrimStart('[').TrimEnd(']');
        return [.. withoutBrackets.Split(',').Select(Numbers.Parse)];
    }

    /// <summary>The one spelling of a potential, which has no zeros after its highest power.</summary>
    public static string Canonical(string text)
    {
        try
        {
            double[] coefficients = Parse(text);
            int degree = Math.Max(0, Array.FindLastIndex(coefficients, coefficient => coefficient != 0));
            return string.Join(',', coefficients.Take(degree + 1).Select(Numbers.Format));
        }
        catch (InputException refusal)
        {
            throw WithExample(refusal);
        }
    }

    public static InputException WithExample(Exception refusal) =>
        new($"{refusal.Message}. Give the coefficients of 1, x, x^2, ...: x^4/4 - x^2/2 is {DoubleWell}");
}
