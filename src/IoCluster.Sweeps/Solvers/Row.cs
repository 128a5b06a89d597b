namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// A point's result. Its values follow the solver's columns, and NaN means that one does not apply. A row from
/// <see cref="RowSolver.Solve"/> leaves out a speed-up that comes from a baseline.
/// </summary>
internal sealed record Row(Status Status, double[] Values, string Message = "")
{
    /// <summary>What stands between the remarks of a message.</summary>
    public const string Separator = "; ";

    /// <summary>A row with NaN in each of so many columns.</summary>
    public static Row WithoutValues(Status status, int columns, string message) =>
        new(status, [.. Enumerable.Repeat(double.NaN, columns)], message);

    /// <summary>One message from several remarks, of which any may be empty.</summary>
    public static string JoinRemarks(params IEnumerable<string> remarks) =>
        string.Join(Separator, remarks.Where(remark => remark.Length > 0));
}
