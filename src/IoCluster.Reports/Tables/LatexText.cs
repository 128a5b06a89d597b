using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace IoCluster.Reports.Tables;

/// <summary>Texts, symbols and numbers in LaTeX that needs no package.</summary>
internal static partial class LatexText
{
    /// <summary>A double holds no more digits for certain.</summary>
    public const int MostDigits = 15;

    private static readonly Dictionary<char, string> Mathematics = new()
    {
        ['α'] = @"\alpha",
        ['β'] = @"\beta",
        ['γ'] = @"\gamma",
        ['ε'] = @"\varepsilon",
        ['λ'] = @"\lambda",
        ['μ'] = @"\mu",
        ['τ'] = @"\tau",
        ['χ'] = @"\chi",
        ['∞'] = @"\infty",
        ['×'] = @"\times",
        ['·'] = @"\cdot",
        ['−'] = "-",
        ['′'] = "{}'",
        ['<'] = "<",
        ['>'] = ">",
        ['|'] = "|",
        ['\\'] = @"\backslash",
        ['{'] = @"\{",
        ['}'] = @"\}",
    };

    /// <summary>A text that is printed as it stands. A letter that plain LaTeX lacks is given by its number.</summary>
    public static string Escape(string text) =>
        BetweenHyphens().Replace(string.Concat(text.EnumerateRunes().Select(Escape)), "{}");

    /// <summary>A label as the pictures have it: single letters and their subscripts are mathematics.</summary>
    public static string Label(string label) => PieceOfLabel().Replace(label, piece =>
    {
        if (piece.Groups["raised"].Success)
        {
            IEnumerable<char> plain = piece.Value.Select(sign => "0123456789-"["⁰¹²³⁴⁵⁶⁷⁸⁹⁻".IndexOf(sign)]);
            return $"$^{{{string.Concat(plain)}}}$";
        }

        if (!piece.Groups["symbol"].Success)
        {
            return Escape(piece.Value);
        }

        string upright = Word().Replace(piece.Value, word => $@"\mathrm{{{word.Value}}}");
        string Command(char letter) => char.IsAscii(letter) ? $"{letter}" : Mathematics.GetValueOrDefault(letter, "?");
        return $"${string.Concat(upright.Select(Command))}$";
    });

    /// <summary>A value with two digits of its error, which stand for its last two: 12.345(67).</summary>
    public static string WithError(double value, double error)
    {
        if (double.IsInfinity(error))
        {
            return $@"{Digits(value, 2, keepsZeros: true)}\pm\infty";
        }

        int power = PowerOf(Math.Max(Math.Abs(value), error));

        // The last digit is the error's second, unless a double does not hold that many.
        int last = Math.Max(PowerOf(error, digits: 2) - 1, power - MostDigits + 1);
        long errorUnits = Math.Max(1, InUnits(error, last));
        return Compose(InUnits(value, last), last, power, Invariant($"({errorUnits})"));
    }

    /// <summary>A value to so many significant digits.</summary>
    public static string Digits(double value, int digits, bool keepsZeros)
    {
        if (value == 0 || double.IsInfinity(value))
        {
            return value switch { 0 => "0", > 0 => @"\infty", _ => @"-\infty" };
        }

        int power = PowerOf(value, digits);
        long units = long.Parse(Scientific(value, digits)[0].Replace(".", ""), CultureInfo.InvariantCulture);
        int last = power - digits + 1;
        while (!keepsZeros && units % 10 == 0)
        {
            units /= 10;
            last++;
        }

        // An exact 1000 is written out. A rounded one gets a power of ten, since its zeros would seem significant.
        bool isShortWhole = !keepsZeros && last > 0 && power < 6;
        return isShortWhole ? Invariant($"{units}") + new string('0', last) : Compose(units, last, power, "");
    }

    /// <summary>How many significant digits it takes to give a value exactly.</summary>
    public static int DigitsOf(double value) => Enumerable.Range(1, 17).First(digits =>
        double.Parse(string.Join('e', Scientific(value, digits)), CultureInfo.InvariantCulture) == value);

    private static string[] Scientific(double value, int digits) =>
        value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');

    /// <summary>The power of ten of the first digit, once the value is rounded.</summary>
    private static int PowerOf(double value, int digits = 17) =>
        int.Parse(Scientific(value, digits)[1], CultureInfo.InvariantCulture);

    /// <summary>The value in units of a power of ten. Moving the point in its text rounds nothing.</summary>
    private static long InUnits(double value, int power)
    {
        string moved = Invariant($"{Scientific(value, 17)[0]}e{Math.Max(-20, PowerOf(value) - power)}");
        return value == 0
            ? 0
            : (long)Math.Round(decimal.Parse(moved, NumberStyles.Float, CultureInfo.InvariantCulture));
    }

    /// <summary>Writes units · 10^last, with 10^power taken out if it is very large or small.</summary>
    private static string Compose(long units, int last, int power, string error)
    {
        bool isPlain = last <= 0 && power is >= -3 and < 6;
        int decimals = isPlain ? -last : power - last;
        string digits = Invariant($"{Math.Abs(units)}").PadLeft(decimals + 1, '0');
        string sign = units < 0 ? "-" : "";
        string number = sign + (decimals > 0 ? digits.Insert(digits.Length - decimals, ".") : digits);
        return number + error + (isPlain ? "" : Invariant($@"\times10^{{{power}}}"));
    }

    private static string Escape(Rune rune)
    {
        char letter = rune.IsBmp ? (char)rune.Value : '\uFFFD';
        return letter switch
        {
            _ when Mathematics.TryGetValue(letter, out string? command) => $"${command}$",
            '&' or '%' or '$' or '#' or '_' => $@"\{letter}",
            '~' or '^' => $@"\{letter}{{}}",
            '"' => @"\texttt{\char34}",

            // These would be read as options of the \\ before them, or be joined with their neighbours.
            '[' or ']' or '*' or '`' => $"{{{letter}}}",
            _ when char.IsControl(letter) || char.IsWhiteSpace(letter) => " ",
            <= '~' => $"{letter}",
            >= 'À' and <= 'ÿ' and not ('Ð' or 'Þ' or 'ð' or 'þ') => $"{letter}",
            _ => Invariant($"{{[}}U+{rune.Value:X4}{{]}}"),
        };
    }

    /// <summary>A word, a letter with its subscripts and powers, some raised digits, or any one character.</summary>
    [GeneratedRegex("""
        [A-Za-z] ([A-Za-z0-9] | [-_'][A-Za-z0-9])+
        | (?<symbol> [A-Za-zαβγελμτχ] ([_^]\{[\w+−.]+\})* | \^\{[\w+−.]+\})
        | (?<raised> [⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)
        | .
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex PieceOfLabel();

    /// <summary>LaTeX would join two hyphens into a dash.</summary>
    [GeneratedRegex("(?<=-)(?=-)")]
    private static partial Regex BetweenHyphens();

    /// <summary>A subscript that is a word.</summary>
    [GeneratedRegex("[A-Za-z]{2,}")]
    private static partial Regex Word();
}
