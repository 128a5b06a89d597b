using System.Text.RegularExpressions;
using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Tables;

/// <summary>A column, or a product of powers of columns and numbers, such as <c>speedup/gamma^2</c>.</summary>
internal sealed partial class Formula
{
    private readonly double _coefficient;
    private readonly Factor[] _factors;

    private Formula(string name, double coefficient, Factor[] factors, bool hasError)
    {
        Name = name;
        _coefficient = coefficient;
        _factors = factors;
        HasError = hasError;
    }

    /// <summary>The formula as it was typed, with each column in its own spelling.</summary>
    public string Name { get; }

    /// <summary>True if a factor has an error, and each of the others has one or is exact.</summary>
    public bool HasError { get; }

    /// <summary>The places of the columns that it reads.</summary>
    public IEnumerable<int> Places => _factors.Select(factor => factor.Place);

    public static bool IsCompound(string text) => text.AsSpan().ContainsAny("*/^");

    /// <param name="text">The formula.</param>
    /// <param name="columns">The columns of a line.</param>
    /// <param name="isExact">Whether a column has no error by its nature, as an axis has none.</param>
    public static Formula Parse(string text, IReadOnlyList<string> columns, Predicate<string> isExact)
    {
        string name = "";
        double coefficient = 1;
        Dictionary<string, double> powers = [];
        foreach (string piece in BeforeOperator().Split(Numbers.Plain(text).Replace("**", "^").Trim()))
        {
            Match term = Term().Match(piece);
            bool beginsWithOperator = name.Length == 0 && term.Groups["sign"].Length > 0;
            if (!term.Success || beginsWithOperator)
            {
                throw new InputException(
                    $"{Numbers.Quote(text)} is no column, and no product or ratio such as speedup/gamma^2. "
                    + "Sums and brackets are not understood");
            }

            string sign = term.Groups["sign"].Value;
            string basis = term.Groups["basis"].Value;
            string exponent = term.Groups["power"].Value;
            double written = exponent.Length > 0 ? Numbers.Parse(exponent) : 1;
            double power = sign == "/" ? -written : written;
            if (term.Groups["number"].Success)
            {
                coefficient *= Math.Pow(Numbers.Parse(basis), power);
            }
            else
            {
                basis = Names.Pick(basis, columns, "a column of this sweep");
                powers[basis] = powers.GetValueOrDefault(basis) + power;
            }

            name += sign + basis + (exponent.Length > 0 ? $"^{exponent}" : "");
        }

        if (powers.Count == 0)
        {
            throw new InputException($"{Numbers.Quote(text)} names no column");
        }

        List<string> all = [.. columns];
        Factor FactorOf(string column) => new(all.IndexOf(column), powers[column], all.IndexOf($"{column}_error"));
        Factor[] factors = [.. powers.Keys.Select(FactorOf)];
        bool someHaveErrors = factors.Any(factor => factor.ErrorPlace >= 0);
        bool othersAreExact = factors.All(factor => factor.ErrorPlace >= 0 || isExact(all[factor.Place]));
        return new Formula(name, coefficient, factors, hasError: someHaveErrors && othersAreExact);
    }

    /// <summary>Whether the column in this place is in the denominator.</summary>
    public bool DividesBy(int place) => _factors.Any(factor => factor.Place == place && factor.Power < 0);

    /// <summary>Its value, from a number for each column.</summary>
    public double Value(ReadOnlySpan<double> line) => Product(line, without: -1);

    /// <summary>
    /// Its error, or NaN. The shares of the factors are added as they are and not in quadrature, since the columns of a
    /// row come from the same samples. That is exact for one uncertain factor, and an upper bound for several.
    /// </summary>
    public double Error(ReadOnlySpan<double> line)
    {
        double error = HasError ? 0 : double.NaN;
        foreach ((int place, double power, int errorPlace) in _factors)
        {
            if (errorPlace >= 0 && power != 0)
            {
                double slope = power * Math.Pow(line[place], power - 1) * Product(line, without: place);
                error += Math.Abs(slope) * line[errorPlace];
            }
        }

        return error;
    }

    /// <summary>
    /// The product without the factor in one place. It divides only once, so that a/b has the same last digit as when a
    /// script computes it.
    /// </summary>
    private double Product(ReadOnlySpan<double> line, int without)
    {
        double above = _coefficient;
        double below = 1;
        foreach ((int place, double power, _) in _factors)
        {
            if (place == without)
            {
                continue;
            }

            // NaN to the power 0 is 1, but a value that does not apply must stay so.
            double value = line[place];
            double raised = Math.Abs(power) == 1 || double.IsNaN(value) ? value : Math.Pow(value, Math.Abs(power));
            if (power < 0)
            {
                below *= raised;
            }
            else
            {
                above *= raised;
            }
        }

        return above / below;
    }

    [GeneratedRegex("(?=[*/])")]
    private static partial Regex BeforeOperator();

    /// <summary>One factor: * or / unless it is the first, then a number or a name, and perhaps a power.</summary>
    [GeneratedRegex("""
        ^ (?<sign>[*/]?) \s*
        (?<basis> (?<number>-?[0-9.]+(e[-+]?[0-9]+)?) | [^\s0-9^()+*/-][^\s^()+]* ) \s*
        (\^ \s* (?<power>-?[0-9.]+) \s*)? $
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Term();

    /// <summary>The place of a column, its power, and the place of its error or −1.</summary>
    private readonly record struct Factor(int Place, double Power, int ErrorPlace);
}
