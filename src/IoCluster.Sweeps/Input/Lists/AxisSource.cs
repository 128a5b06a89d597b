using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>Where an axis of a list comes from: a column, or else one value for all rows.</summary>
/// <param name="Axis">The axis.</param>
/// <param name="Name">Its own name, or that of the other scale on which it is given.</param>
internal sealed record AxisSource(Axis Axis, string Name)
{
    /// <summary>A misspelt name must begin with so many right letters, or "cores" would pass for "copies".</summary>
    private const int SameStart = 3;

    public int? Column { get; private init; }

    public double Value { get; private init; }

    /// <summary>True if neither the table nor the request gives the axis.</summary>
    public bool IsDefault { get; private init; }

    /// <summary>True if its value follows from the settings.</summary>
    public bool IsImplied { get; private init; }

    /// <summary>
    /// What a cell stands for that is a word or is empty, or null if the axis takes no such cell. R and NumPy write NA
    /// and nan for an empty one.
    /// </summary>
    public static double? ValueOfWord(Axis axis, string cell) =>
        axis.AllowsNone && IsEmpty(cell) ? Axis.None : axis.ValueOfWord(cell);

    public static bool IsEmpty(string cell) => cell is "" or "NA" or "nan" or "NaN";

    /// <summary>The source of an axis, or null for an optional one that is given nowhere.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="columns">The names of the table's columns.</param>
    /// <param name="request">The options beside the table.</param>
    /// <param name="setup">The solver's settings.</param>
    /// <param name="earlier">The sources of the axes before it.</param>
    public static AxisSource? Find(
        Axis axis, IReadOnlyList<string> columns, Request request, SolverSetup setup, IReadOnlyList<AxisSource> earlier)
    {
        Entry[] options = OptionsFor(axis, request, earlier);
        Entry? forThisList = Array.Find(options, option => !option.Yields);
        if (!axis.CanFollow(earlier.Select(other => other.Name)))
        {
            return forThisList is null ? null : throw forThisList.Refuse(GridReader.LacksNeeded(axis));
        }

        if (FromColumn(axis, columns) is { } source)
        {
            return forThisList is null
                ? source
                : throw new InputException($"{source.Name} is a column, so leave out {forThisList.Origin}");
        }

        // T0 and T_end resemble T, but they are axes of their own.
        IEnumerable<string> unused = columns.Where(column => !IsOtherAxis(column, setup));
        bool isRarelyGiven = axis.IsOptional || axis.DefaultUnder is not null;
        if (forThisList is null && isRarelyGiven)
        {
            CheckNoneWasMeant(axis, unused.Where(column => MentionsRareAxis(column, axis)));
        }

        if (options.Length == 0)
        {
            return FromDefault(axis, setup, unused);
        }

        if (forThisList is null && !axis.IsOptional)
        {
            CheckNoneWasMeant(axis, unused);
        }

        return FromOptions(axis, options);
    }

    /// <summary>
    /// The entries that give an axis, on either scale. The s of an earlier grid's <c>--p 3+4</c> is left out if the
    /// list has a column p, since that column replaces the whole sum.
    /// </summary>
    private static Entry[] OptionsFor(Axis axis, Request request, IReadOnlyList<AxisSource> earlier)
    {
        bool IsReplaced(Entry entry) => earlier.Any(other => other.Name == entry.TypedIn && other.Column is not null);
        return [.. request.EntriesOf(axis.Names).Where(entry => !IsReplaced(entry))];
    }

    /// <summary>If both scales are columns, as in an earlier results.csv, the axis's own wins: T over ε.</summary>
    private static AxisSource? FromColumn(Axis axis, IReadOnlyList<string> columns)
    {
        foreach (string name in axis.Names)
        {
            if (ColumnNamed(name, columns) is { } column)
            {
                return new AxisSource(axis, name) { Column = column };
            }
        }

        return null;
    }

    private static AxisSource FromOptions(Axis axis, Entry[] options)
    {
        const string OnlyOne = "beside --points an axis takes one value, on one scale";
        Entry given = options[0];
        if (options.Length > 1)
        {
            throw given.Refuse(OnlyOne);
        }

        double[] values = given.Read(axis.Parse);
        return values.Length == 1 ? new AxisSource(axis, given.Key) { Value = values[0] } : throw given.Refuse(OnlyOne);
    }

    private static AxisSource? FromDefault(Axis axis, SolverSetup setup, IEnumerable<string> unusedColumns)
    {
        if (axis.DefaultUnder?.Invoke(setup) is { } implied)
        {
            return new AxisSource(axis, axis.Name) { Value = axis.ParseOne(implied), IsImplied = true };
        }

        if (axis.IsOptional)
        {
            return null;
        }

        if (axis.Default is null)
        {
            throw new InputException(
                $"no column is named {axis.Name}. Name one so, or give --{axis.Name} for all points");
        }

        CheckNoneWasMeant(axis, unusedColumns);
        return FromOptions(axis, [Entry.Option(axis.Name, axis.Default)]) with { IsDefault = true };
    }

    /// <summary>
    /// Whether a column may have been meant as an axis that most lists do without. It must hold the whole name, or be
    /// a misspelling of it. A name of one letter counts only for an axis that needs another, as a needs s, since the s
    /// of "tau (s)" is seconds.
    /// </summary>
    private static bool MentionsRareAxis(string column, Axis axis)
    {
        if (axis.Name.Length == 1)
        {
            return axis.Needs is not null && Spelling.HasWord(column, [axis.Name]);
        }

        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        string plain = column.Replace('_', '-');
        bool startsAlike = string.Compare(plain, 0, axis.Name, 0, SameStart, AnyCase) == 0;
        return plain.Contains(axis.Name, AnyCase) || (startsAlike && Spelling.IsNear(plain, axis.Name));
    }

    private static bool IsOtherAxis(string column, SolverSetup setup) =>
        Spelling.Match(column, setup.Kind.Axes.Select(axis => axis.Name)) is not null;

    /// <summary>Exact letter case wins, so that t and T can stand side by side.</summary>
    private static int? ColumnNamed(string name, IReadOnlyList<string> columns)
    {
        bool Matches(int column) => Spelling.Match(columns[column], [name]) is not null;
        int[] inAnyCase = [.. Enumerable.Range(0, columns.Count).Where(Matches)];
        int[] exact = [.. inAnyCase.Where(column => columns[column] == name)];
        int[] found = exact.Length > 0 ? exact : inAnyCase;
        return found.Length switch
        {
            0 => null,
            1 => found[0],
            _ => throw new InputException($"two columns are named {name}"),
        };
    }

    /// <summary>
    /// Refuses a column that looks like the axis, since a default or an earlier grid's value would silently be used.
    /// </summary>
    private static void CheckNoneWasMeant(Axis axis, IEnumerable<string> columns)
    {
        foreach (string name in axis.Names)
        {
            string? alike = columns.FirstOrDefault(column => Spelling.Resembles(column.Replace('_', '-'), name));
            if (alike is not null)
            {
                throw new InputException(
                    $"the column {Numbers.Quote(alike)} would be ignored. "
                    + $"Name it {name}, or give --{name} for all points");
            }
        }
    }
}
