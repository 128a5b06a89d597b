namespace IoCluster.Sweeps.Input;

/// <summary>
/// Watches the columns that are no axes. If two rows for the same point differ in one, it may be meant as an axis.
/// </summary>
/// <param name="names">The names of all columns.</param>
/// <param name="ignored">Those among them that are no axes.</param>
/// <param name="compares">Whether to compare repeated rows, which takes four bytes for each cell.</param>
internal sealed class IgnoredColumns(IReadOnlyList<string> names, int[] ignored, bool compares)
{
    /// <summary>
    /// For each ignored column, whether it has a name or a value. Markdown's outer bars make columns with neither.
    /// </summary>
    private readonly bool[] _isInUse = [.. ignored.Select(column => names[column].Length > 0)];

    private readonly bool[] _differs = new bool[ignored.Length];

    /// <summary>The hashes of the ignored cells of one point after the other.</summary>
    private readonly List<int> _hashes = [];

    /// <summary>The columns whose cells it looks at.</summary>
    public IEnumerable<int> Watched => compares ? ignored : [];

    public IReadOnlyList<string> InUse => Labels(_isInUse);

    /// <summary>The columns in which two rows for the same point have differed.</summary>
    public IReadOnlyList<string> Differing => Labels(_differs);

    /// <summary>
    /// Notes a row, which gave the point with this number. Returns true if it differs from the first row of that point.
    /// </summary>
    public bool Note(CellRow row, int point, bool isRepeat)
    {
        bool differs = false;
        for (int i = 0; i < ignored.Length; i++)
        {
            string cell = row[ignored[i]];
            _isInUse[i] |= cell.Length > 0;
            if (compares && !isRepeat)
            {
                _hashes.Add(cell.GetHashCode());
            }
            else if (compares && _hashes[(point * ignored.Length) + i] != cell.GetHashCode())
            {
                _differs[i] = true;
                differs = true;
            }
        }

        return differs;
    }

    private string[] Labels(bool[] chosen) => [.. ignored.Where((_, i) => chosen[i]).Select(LabelOf)];

    private string LabelOf(int column) =>
        names[column].Length > 0 ? Numbers.Quote(names[column]) : $"the unnamed column {column + 1}";
}
