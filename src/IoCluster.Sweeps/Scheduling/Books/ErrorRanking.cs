namespace IoCluster.Sweeps.Scheduling;

/// <summary>Under <c>--error</c>: the points that wait for samples, with the largest error first.</summary>
internal sealed class ErrorRanking
{
    /// <summary>
    /// Going by the error keeps many points open, and the samples of each are held in memory. Beyond this the points
    /// are finished one by one instead.
    /// </summary>
    private const long MostBytes = 256 << 20;

    private readonly SortedSet<Place> _ranked = new(Comparer<Place>.Create(Compare));
    private readonly Dictionary<long, Place> _places = [];
    private long _arrivals;
    private long _bytes;

    public bool IsAffordable => _bytes <= MostBytes;

    public IEnumerable<OpenPoint> WorstFirst => _ranked.Select(place => place.Point);

    /// <summary>Moves a point to where it now belongs, or takes it out if it waits for nothing.</summary>
    public void Update(OpenPoint point)
    {
        if (_places.Remove(point.Number, out Place? earlier))
        {
            _ranked.Remove(earlier);
            _bytes -= earlier.Bytes;
        }

        if (!point.IsRoundComplete)
        {
            var place = new Place(point, point.Goal.LastError, earlier?.Arrival ?? _arrivals++, point.Runs.Bytes);
            _places[point.Number] = place;
            _ranked.Add(place);
            _bytes += place.Bytes;
        }
    }

    private static int Compare(Place a, Place b) => (-a.Error, a.Arrival).CompareTo((-b.Error, b.Arrival));

    private sealed record Place(OpenPoint Point, double Error, long Arrival, long Bytes);
}
