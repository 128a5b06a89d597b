namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// Something a solver takes. Its name is the long option, the key in a sweep file and, for an axis, the column.
/// </summary>
internal abstract record Parameter(string Name, string Meaning)
{
    /// <summary>The value used when none is given, as it would be typed.</summary>
    public string? Default { get; init; }

    /// <summary>
    /// For a parameter that a later release adds: the value that results and folders from before then meant. It need
    /// not be the default. If it is, and a sweep does not give the axis, the table has no column for it.
    /// </summary>
    public string? WhenAbsent { get; init; }
}
