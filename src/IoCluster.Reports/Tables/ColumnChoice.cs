using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Tables;

/// <summary>The columns of a table that <c>--columns</c> names, and products of its columns.</summary>
internal static class ColumnChoice
{
    public static Formula[] Parse(string text, Table table)
    {
        string[] typed = text.Split(',', StringSplitOptions.TrimEntries);
        Formula[] formulas = [.. typed.Select(column => FormulaOf(column, table))];
        string? twice = formulas.CountBy(formula => formula.Name).FirstOrDefault(count => count.Value > 1).Key;
        if (twice is not null)
        {
            throw new InputException($"{twice} is named twice");
        }

        return formulas;
    }

    public static Formula FormulaOf(string text, Table table)
    {
        string[] names = [.. table.Fields.Select(field => field.Name)];
        Formula formula = Formula.Parse(text, names, name => IsExact(table, name));
        Field? words = formula.Places.Select(place => table.Fields[place]).FirstOrDefault(field => field.IsText);
        if (words is not null && Formula.IsCompound(formula.Name))
        {
            throw new InputException($"{words.Name} is a text, and cannot be part of {formula.Name}");
        }

        return formula;
    }

    /// <summary>True for an axis, the time of a curve, or a count.</summary>
    public static bool IsExact(Table table, string name)
    {
        bool isCount = table.Fields.Any(field => field.Name == name && field.Kind == FieldKind.Whole);
        return isCount || table.IsCoordinate(name) || name is "t" or "t_scaled";
    }

    /// <summary>The table with only these columns. A product is followed by its error, if it has one.</summary>
    public static Table Apply(Table table, IReadOnlyList<Formula> formulas)
    {
        List<(Field Field, Func<Cell[], Cell> Read)> columns = [];
        foreach (Formula formula in formulas)
        {
            if (!Formula.IsCompound(formula.Name))
            {
                int place = formula.Places.Single();
                columns.Add((table.Fields[place], line => line[place]));
                continue;
            }

            columns.Add((new Field(formula.Name), line => formula.Value(NumbersOf(line))));
            if (formula.HasError)
            {
                columns.Add((new Field($"({formula.Name})_error"), line => formula.Error(NumbersOf(line))));
            }
        }

        Cell[] Line(Cell[] whole) => [.. columns.Select(column => column.Read(whole))];
        return table with
        {
            Fields = [.. columns.Select(column => column.Field)],
            Sections = table.Sections.Select(section => section.Select(Line)),
        };
    }

    public static double[] NumbersOf(Cell[] line) => Array.ConvertAll(line, cell => cell.Number);
}
