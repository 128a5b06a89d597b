namespace IoCluster.Sweeps.Input;

/// <summary>A row of a table, with the number by which a message names it.</summary>
internal readonly record struct CellRow(int Number, string[] Cells)
{
    /// <summary>A cell that a short row lacks is empty.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Named columns and rows of cells, from whatever kind of file.</summary>
internal interface IPointsTable
{
    IReadOnlyList<string> Columns { get; }

    /// <summary>Where the names stand, to begin a message with.</summary>
    string HeaderPlace { get; }

    /// <summary>
    /// True if the names are the words of a comment, which might also be a remark such as "# T scan".
    /// </summary>
    bool HeaderMayBeRemark => false;

    /// <summary>About how many rows there are, or 0 if only reading them can tell.</summary>
    long ExpectedRows { get; }

    char UsualDecimalMark => '.';

    /// <summary>A phrase for each kind of line that gave no row. It is complete once the rows have been read.</summary>
    IEnumerable<string> Skipped => [];

    /// <summary>Such as "line 3".</summary>
    string NameOf(int row);

    /// <summary>The rows, which can be read once. Only the cells of these columns need be filled in.</summary>
    IEnumerable<CellRow> Rows(IReadOnlyCollection<int> columns);
}
