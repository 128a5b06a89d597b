using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>Where an axis of a list comes from: a column, or else one value for all rows.</summary>
/// <param name="Axis">The axis.</param>
/// <param name="Name">Its own name, or that of the other scale on which it is given.</param>
internal sealed record AxisSource(Axis Axis, string Name)
{
    /// <summary>So many first letters must be right in a slip, or "cores" would be one of "copies".</summary>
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
        // An earlier grid's 3+4 gives way to a column p as a whole.
        bool HasGivenWay(Entry entry) => earlier.Any(other => other.Name == entry.TypedIn && other.Column is not null);
        Entry[] options = [.. axis.Names.Select(name => request[name]).OfType<Entry>().Where(e => !HasGivenWay(e))];
        Entry? forThisList = Array.Find(options, option => !option.Yields);
        if (!axis.CanFollow(earlier.Select(other => other.Name)))
        {
            return forThisList is null ? null : throw forThisList.Refuse(GridReader.LacksNeeded(axis));
        }

        // With both columns, as in an earlier results.csv, T wins over ε.
        foreach (string name in axis.Names)
        {
            if (ColumnNamed(name, columns) is { } column)
            {
                return forThisList is null
                    ? new AxisSource(axis, name) { Column = column }
                    : throw new InputException($"{name} is a column, so leave out {forThisList.Origin}");
            }
        }

        // T0 and T_end look like T, but they are taken.
        IEnumerable<string> unused = columns.Where(column => !IsOtherAxis(column, setup));
        if (forThisList is null && (axis.IsOptional || axis.DefaultUnder is not null))
        {
            CheckNoneWasMeant(axis, unused.Where(column => MentionsRareAxis(column, axis)));
        }

        if (options.Length == 0 && axis.DefaultUnder?.Invoke(setup) is { } implied)
        {
            return new AxisSource(axis, axis.Name) { Value = axis.ParseOne(implied), IsImplied = true };
        }

        if (options.Length == 0 && axis.IsOptional)
        {
            return null;
        }

        if (options.Length == 0 && axis.Default is null)
        {
            throw new InputException(
                $"no column is named {axis.Name}. Name one so, or give --{axis.Name} for all points");
        }

        if (forThisList is null && !axis.IsOptional)
        {
            CheckNoneWasMeant(axis, unused);
        }

        Entry given = options.FirstOrDefault() ?? new Entry(axis.Name, axis.Default ?? "", $"--{axis.Name}");
        return options.Length < 2 && given.Read(axis.Parse) is [var value]
            ? new AxisSource(axis, given.Key) { Value = value, IsDefault = options.Length == 0 }
            : throw given.Refuse("beside --points an axis takes one value, on one scale");
    }

    /// <summary>
    /// Most lists do without such an axis, so only its whole name or a slip in it counts. A lone letter counts only for
    /// an axis that belongs to one that is given: the s of "tau (s)" is a unit.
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
        int[] matches =
            [.. Enumerable.Range(0, columns.Count).Where(at => Spelling.Match(columns[at], [name]) == name)];
        int[] exact = [.. matches.Where(at => columns[at] == name)];
        return (exact.Length > 0 ? exact : matches) switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException($"two columns are named {name}"),
        };
    }

    /// <summary>
    /// A column that looks like the axis must not give way to a default, or to an earlier grid's value.
    /// </summary>
    private static void CheckNoneWasMeant(Axis axis, IEnumerable<string> columns)
    {
        foreach (string name in axis.Names)
        {
            if (columns.FirstOrDefault(column => Spelling.Resembles(column.Replace('_', '-'), name)) is { } alike)
            {
                throw new InputException(
                    $"the column {Numbers.Quote(alike)} would be ignored. "
                    + $"Name it {name}, or give --{name} for all points");
            }
        }
    }
}
