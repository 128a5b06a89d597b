using System.Text.RegularExpressions;

namespace IoCluster.Sweeps.Input;

/// <summary>Reads the numbers of one file, which may have decimal points or decimal commas, and makes sure which it is.</summary>
/// <param name="usual">The mark that the file's separator suggests: semicolons go with commas, and all else with points.</param>
internal sealed partial class DecimalMarks(char usual)
{
    private (char Mark, string Place)? _first;
    private bool _isCertain;

    public double Read(string cell, Func<string> place)
    {
        if (cell.AsSpan().Count('.') + cell.AsSpan().Count(',') != 1)
        {
            return Numbers.Parse(cell);
        }

        char mark = cell.Contains(',') ? ',' : '.';
        _first ??= (mark, $"{place()}: {Numbers.Quote(cell)}");
        _isCertain = _isCertain || mark == usual || !Thousands().IsMatch(cell);
        return mark == _first.Value.Mark
            ? Numbers.Parse(cell.Replace(',', '.'))
            : throw new InputException(
                $"{Numbers.Quote(cell)} has another decimal mark than {_first.Value.Place}. Use one, and none for thousands");
    }

    /// <summary>1,000 and 1.000 are a thousand in one country and one in another. Some number must have told which.</summary>
    public void CheckCertain()
    {
        if (_first is { Place: var place } && !_isCertain)
        {
            throw new InputException($"{place} could be a decimal or a number of thousands. Write the numbers as 1.5 or 1500");
        }
    }

    [GeneratedRegex(@"\A[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Thousands();
}
