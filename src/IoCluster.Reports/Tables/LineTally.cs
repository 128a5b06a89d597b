using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Tables;

/// <summary>Counts the lines of a table by their status, while they are written on any number of threads.</summary>
internal sealed class LineTally
{
    private static readonly List<string?> StatusNames = [.. Statuses.All.Select(status => status.Name())];

    private readonly int _place;

    /// <summary>A count for each status, after that of the lines without one.</summary>
    private readonly long[] _counts = new long[1 + StatusNames.Count];

    public LineTally(Table table)
    {
        _place = table.PlaceOf("status");
        Table = table with { Sections = table.Sections.Select(Counted) };
    }

    /// <summary>The table to write.</summary>
    public Table Table { get; }

    public long All => _counts.Sum();

    public long Of(Status status) => _counts[1 + StatusNames.IndexOf(status.Name())];

    private IEnumerable<Cell[]> Counted(IEnumerable<Cell[]> section)
    {
        long[] counts = new long[_counts.Length];
        foreach (Cell[] line in section)
        {
            counts[_place < 0 ? 0 : 1 + StatusNames.IndexOf(line[_place].Text)]++;
            yield return line;
        }

        foreach ((int index, long count) in counts.Index())
        {
            Interlocked.Add(ref _counts[index], count);
        }
    }
}
