using System.Globalization;
using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>Reads the numbers of one table, and makes sure whether they have decimal points or commas.</summary>
/// <param name="usual">The mark that the separator suggests: semicolons go with commas, all else with points.</param>
internal sealed partial class CellNumbers(char usual)
{
    /// <summary>The first decimal mark that was met, and where. All others must be the same.</summary>
    private (char Mark, string Place)? _first;

    /// <summary>True once a number has shown that this mark does not separate thousands.</summary>
    private bool _isCertain;

    /// <summary>A cell's value with either decimal mark, or null. It serves to tell rows from other lines.</summary>
    public static double? Glance(string cell)
    {
        string plain = WithPlainExponent(Numbers.Plain(cell)).Replace(',', '.');
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    public double Read(string cell, Func<string> place)
    {
        if (cell.Contains(TextFile.Unreadable))
        {
            throw new InputException($"{Numbers.Quote(cell)} has a byte that is no character. {TextFile.EncodingHint}");
        }

        string plain = WithPlainExponent(cell);
        int marks = cell.AsSpan().Count('.') + cell.AsSpan().Count(',');
        if (marks != 1)
        {
            return Numbers.Parse(plain);
        }

        char mark = cell.Contains(',') ? ',' : '.';
        _first ??= (mark, $"{place()}: {Numbers.Quote(cell)}");
        _isCertain = _isCertain || mark == usual || !Thousands().IsMatch(cell);
        if (mark != _first.Value.Mark)
        {
            throw new InputException(
                $"{Numbers.Quote(cell)} has another decimal mark than {_first.Value.Place}. "
                + "Use one, and none for thousands");
        }

        return Numbers.Parse(plain.Replace(',', '.'));
    }

    /// <summary>
    /// 1,000 is a thousand in one country and 1 in another. Refuses a table in which no number has shown which.
    /// </summary>
    public void CheckCertain()
    {
        if (_first is { Place: var place } && !_isCertain)
        {
            throw new InputException(
                $"{place} could be a decimal or a number of thousands. Write the numbers as 1.5 or 1500");
        }
    }

    private static string WithPlainExponent(string cell) =>
        cell.AsSpan().ContainsAny('D', 'd', '*') ? OtherExponent().Replace(cell, "e") : cell;

    /// <summary>Fortran writes 1e-6 as 1.0D-06, and Mathematica as 1.*^-6.</summary>
    [GeneratedRegex(@"(?<=[0-9.])([Dd]|\*\^)(?=[-+]?[0-9]+\z)")]
    private static partial Regex OtherExponent();

    [GeneratedRegex(@"\A[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Thousands();
}
