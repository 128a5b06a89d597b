using System.Text;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Tables;

/// <summary>A table for a paper: a <c>tabular</c> in which each value is rounded to its error.</summary>
internal sealed class LatexTable
{
    private const int MostRows = 10_000;

    /// <summary>A tabular cannot break across pages, so a longer table is several of them.</summary>
    private const int RowsPerPage = 40;

    /// <summary>The digits of a value of which nothing says how good it is.</summary>
    private const int UsualDigits = 6;

    /// <summary>A coordinate with no more digits than this was typed so, and is given in full.</summary>
    private const int TypedDigits = 10;

    private const string Planted = "below T_{s}: planted, and not the model's equilibrium";
    private const string Nothing = "--";
    private const string Rule = @"\noalign{\smallskip}\hline\noalign{\smallskip}";

    private readonly Table _table;
    private readonly Cell[][] _lines;
    private readonly Formula[] _columns;

    /// <summary>The solver's time, whose error stands in for that of a value which has none.</summary>
    private readonly Formula? _time;

    /// <summary>The columns that have an error.</summary>
    private readonly Formula[] _uncertain;

    /// <summary>The relative error that the solver was allowed, or 0.</summary>
    private readonly double _tolerance;

    /// <param name="table">The whole table, since errors and statuses are needed even if they are not shown.</param>
    /// <param name="chosen">The columns, or null for those that say something.</param>
    public LatexTable(Table table, Formula[]? chosen)
    {
        _table = table;
        _lines = [.. table.Lines.Take(MostRows + 1)];
        if (_lines.Length > MostRows)
        {
            throw new InputException($"a LaTeX table holds at most {MostRows} rows: choose some with --where");
        }

        IEnumerable<Field> telling = table.Fields.Where(SaysSomething).DefaultIfEmpty(table.Fields[0]);
        _columns = chosen ?? [.. telling.Select(field => ColumnChoice.FormulaOf(field.Name, table))];
        string? time = table.Source?.Setup.CreateSolver().TimeColumn;
        _time = time is not null && table.PlaceOf(time) >= 0 ? ColumnChoice.FormulaOf(time, table) : null;
        _uncertain =
        [
            .. from field in table.Fields
               where table.PlaceOf($"{field.Name}_error") >= 0
               select ColumnChoice.FormulaOf(field.Name, table),
        ];
        string? tolerance = table.Source?.Setup.Values.GetValueOrDefault("tolerance");
        _tolerance = tolerance is null ? 0 : Numbers.Parse(tolerance);
    }

    public void Write(Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine($"% Written by iocluster {ProgramVersion.Text}. 12.345(67) means 12.345 +- 0.067.");
        if (_table.Source?.Setup is { } setup)
        {
            writer.WriteLine($"% {setup.Kind.Name} {SweepViews.SettingsText(setup).ReplaceLineEndings(" ")}");
        }

        // A remark such as "frozen" is a footnote, to which a raised letter beside the row refers.
        string[] remarks = [.. _lines.Select(RemarkOn)];
        List<string> footnotes = [.. remarks.Where(remark => remark.Length > 0).Distinct()];
        string LetterOf(string remark) => @"$^{\mathrm{" + (char)('a' + footnotes.IndexOf(remark)) + "}}$";

        // The letters have a column of their own, since after a power of ten they would seem to be part of it.
        string alignment = string.Concat(_columns.Select(column => IsText(column) ? 'l' : 'r'));
        alignment += footnotes.Count > 0 ? @"@{\ }l" : "";
        string[][] cells = [.. _columns.Select(CellsOf)];
        string RowText(string remark, int row)
        {
            string values = string.Join(" & ", cells.Select(column => column[row]));
            return remark.Length == 0 ? values : $"{values} & {LetterOf(remark)}";
        }

        IEnumerable<string[]> pages = remarks.Select(RowText).Chunk(RowsPerPage).DefaultIfEmpty([]);
        foreach ((int page, string[] rows) in pages.Index())
        {
            writer.Write(page > 0 ? "\\par\\bigskip\n" : "");
            WriteTabular(writer, alignment, rows);
        }

        IEnumerable<string> explained = footnotes.Select(remark => LetterOf(remark) + LatexText.Label(remark));
        string notes = Prose.Join(". ", [Circumstances(), .. explained]);
        if (notes.Length > 0)
        {
            writer.WriteLine(@"\par\smallskip{\footnotesize " + notes + @".\par}");
        }
    }

    private void WriteTabular(StreamWriter writer, string alignment, string[] rows)
    {
        const string EndOfRow = @" \\";
        string header = string.Join(" & ", _columns.Select(column => LatexText.Label(Labels.Symbol(column.Name))));
        writer.WriteLine(@"\begin{tabular}{" + alignment + "}");
        writer.WriteLine(Rule);
        writer.WriteLine(header + EndOfRow);
        writer.WriteLine(Rule);
        foreach (string row in rows)
        {
            writer.WriteLine(row + EndOfRow);
        }

        writer.WriteLine(Rule);
        writer.WriteLine(@"\end{tabular}");
    }

    private bool IsText(Formula column) => _table.Fields[column.Places.First()].IsText;

    private bool IsShown(string name) => _columns.Any(column => column.Name == name);

    private bool IsConstant(string name) => _lines.DistinctBy(line => line[_table.PlaceOf(name)]).Count() == 1;

    /// <summary>Errors go into their values. Statuses, and coordinates that do not vary, go below the table.</summary>
    private bool SaysSomething(Field field)
    {
        string name = field.Name;
        bool isError = _table.Fields.Any(other => name == $"{other.Name}_error");
        bool isFixed = _table.IsCoordinate(name) && _lines.Length > 1 && IsConstant(name);
        bool isEmpty = _lines.Length > 0 && _lines.All(line => line[_table.PlaceOf(name)].ToString().Length == 0);
        return !(isError || isFixed || isEmpty || name is "status" or "message");
    }

    /// <summary>Says that a row is not <c>ok</c>, or is planted, unless a column says so.</summary>
    private string RemarkOn(Cell[] line)
    {
        string Hidden(string name) => _table.PlaceOf(name) < 0 || IsShown(name) ? "" : $"{line[_table.PlaceOf(name)]}";
        string status = Hidden("status");
        string? note = _table.Source?.Setup.Kind.PlantedNote;
        bool hasPlantedNote = note is not null && Hidden("message").Contains(note, StringComparison.Ordinal);
        bool isPlanted = status == Status.Planted.Name() || hasPlantedNote;
        bool isGood = status == Status.Ok.Name() || status == Status.Planted.Name();
        return Prose.Join(", ", isGood ? "" : status, isPlanted ? Planted : "");
    }

    /// <summary>What holds for all rows and is not in a column.</summary>
    private string Circumstances()
    {
        IEnumerable<string> constants =
            from field in _table.Fields
            where _table.IsCoordinate(field.Name) && !IsShown(field.Name) && IsConstant(field.Name)
            let value = CellsOf(ColumnChoice.FormulaOf(field.Name, _table))[0]
            where value != Nothing
            select $"{LatexText.Label(Labels.Symbol(field.Name))} = {value}";
        string settings = _table.Source is { } sweep ? LatexText.Label(Labels.Settings([sweep.Setup])) : "";
        return Prose.Join(", ", constants.Append(settings));
    }

    private string[] CellsOf(Formula column)
    {
        if (IsText(column))
        {
            return [.. _lines.Select(line => LatexText.Escape(line[column.Places.First()].ToString()))];
        }

        double[][] lines = [.. _lines.Select(ColumnChoice.NumbersOf)];
        bool isExact = column.Places.All(place => ColumnChoice.IsExact(_table, _table.Fields[place].Name));
        int apart = isExact ? DigitsThatKeepApart([.. lines.Select(line => column.Value(line))]) : 0;
        string Number(double[] line)
        {
            double value = column.Value(line);
            double error = column.Error(line);
            if (double.IsInfinity(value))
            {
                return LatexText.Digits(value, digits: 1, keepsZeros: false);
            }

            if (isExact)
            {
                int inFull = LatexText.DigitsOf(value);
                bool wasTyped = inFull <= TypedDigits;
                return LatexText.Digits(value, wasTyped ? inFull : apart, keepsZeros: !wasTyped);
            }

            if (error > 0)
            {
                return LatexText.WithError(value, error);
            }

            bool isError = column.Name.EndsWith("_error", StringComparison.Ordinal);
            return LatexText.Digits(value, isError ? 2 : SureDigits(line), keepsZeros: true);
        }

        return [.. lines.Select(line => double.IsNaN(column.Value(line)) ? Nothing : $"${Number(line)}$")];
    }

    /// <summary>
    /// A value with no error of its own gets no more digits than the row's time is sure of, or else its worst value.
    /// The tolerance bounds them too, since a speed-up also has the error of its baseline.
    /// </summary>
    private int SureDigits(double[] line)
    {
        double ShareOf(Formula column) => column.Error(line) / Math.Abs(column.Value(line));
        double ofTime = _time is null ? double.NaN : ShareOf(_time);
        double ofWorst = _uncertain.Select(ShareOf).Where(double.IsFinite).DefaultIfEmpty().Max();
        double share = Math.Max(_tolerance, ofTime > 0 ? ofTime : ofWorst);
        return share > 0 ? (int)Math.Clamp(Math.Floor(-Math.Log10(share)), 2, UsualDigits) : UsualDigits;
    }

    /// <summary>The fewest digits that tell the values apart. Close to T_d the usual ones are all the same.</summary>
    private static int DigitsThatKeepApart(double[] values)
    {
        double[] distinct = [.. values.Where(double.IsFinite).Distinct()];
        int CountWith(int digits) => distinct.DistinctBy(value => LatexText.Digits(value, digits, false)).Count();
        int most = CountWith(LatexText.MostDigits);
        return Enumerable.Range(UsualDigits, LatexText.MostDigits).First(digits => CountWith(digits) >= most);
    }
}
