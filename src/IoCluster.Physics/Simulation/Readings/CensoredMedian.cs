namespace IoCluster.Physics.Simulation;

/// <summary>The median of broadly distributed times, some of which are only known to exceed a common limit.</summary>
/// <remarks>
/// Whatever the distribution, the number of n times that lie under its median is binomial, with the standard deviation
/// √n/2. So the times whose ranks are z √n/2 from the middle enclose the median as z standard errors would.
/// </remarks>
internal sealed class CensoredMedian
{
    /// <summary>With fewer times even the first and the last do not enclose the median as two errors should.</summary>
    public const int FewestForError = 6;

    /// <summary>The z of the ranks that give the error. Nearer ones would make the error itself noisy.</summary>
    private const double Reach = 2;

    private readonly double[] _sorted;

    /// <param name="times">Positive times, infinite where they exceed the limit.</param>
    /// <param name="limit">The limit.</param>
    public CensoredMedian(IEnumerable<double> times, double limit)
    {
        _sorted = [.. times.Order()];
        Observed = _sorted.Count(double.IsFinite);
        if (Observed == 0 || 2 * Observed < _sorted.Length)
        {
            return;
        }

        double middle = (_sorted.Length - 1) / 2.0;
        double rankError = Math.Sqrt(_sorted.Length) / 2;
        double reach = Math.Min(Reach * rankError, middle);

        // If exactly half are within the limit, the last of them is the time by which half have ended.
        double median = Math.Min(AtRank(middle), _sorted[Observed - 1]);
        double below = Math.Min(AtRank(middle - reach), median);
        double above = AtRank(middle + reach);
        IsBracketed = double.IsFinite(above);

        // The times scatter evenly in their logarithm, so the error of that is found first.
        double logError = Math.Log(Math.Min(above, limit) / below) / 2 * rankError / reach;
        Estimate = new Estimate(median, median * logError);
    }

    /// <summary>How many times are within the limit.</summary>
    public int Observed { get; }

    /// <summary>The median, or none if fewer than half of the times are within the limit.</summary>
    public Estimate Estimate { get; } = Estimate.None;

    /// <summary>False if the error needs a time beyond the limit. It is then a lower bound.</summary>
    public bool IsBracketed { get; }

    /// <summary>False if the times within the limit are fewer than half by more than two errors.</summary>
    public bool MayBeWithinLimit => (2 * Observed) + (Reach * Math.Sqrt(_sorted.Length)) >= _sorted.Length;

    /// <summary>The time of a rank, counted from 0, on a straight line between the two nearest.</summary>
    private double AtRank(double rank)
    {
        double lower = _sorted[(int)Math.Floor(rank)];
        double upper = _sorted[(int)Math.Ceiling(rank)];
        return double.IsFinite(upper) ? lower + ((rank % 1) * (upper - lower)) : upper;
    }
}
