namespace IoCluster.Reports.Fits;

/// <summary>
/// Chooses the window and the order that give a term its smallest error. Every window begins at the row nearest the
/// limit: a wide one averages the noise, and a narrow one needs fewer corrections.
/// </summary>
internal sealed class WindowChoice
{
    /// <summary>Each window has this share of the rows of the one before.</summary>
    private const double Shrink = 0.8;

    /// <summary>The smallest of many errors is small partly by luck, so it must cover this many of the best.</summary>
    private const int Finalists = 6;

    /// <summary>A fit whose error is this many times the best one's is no serious rival.</summary>
    private const double Outclassed = 30;

    private readonly Candidate[] _best;

    private WindowChoice(Candidate[] best) => _best = best;

    public Expansion Window => _best[0].Window;

    public int Order => _best[0].Order;

    /// <summary>The best choice for a term, or null if the rows are too few for any.</summary>
    /// <param name="rows">From the limit outwards.</param>
    /// <param name="term">One of the leading terms.</param>
    /// <param name="expand">Fits a window.</param>
    public static WindowChoice? For(Datum[] rows, int term, Func<Datum[], Expansion> expand)
    {
        List<Candidate> all = [];
        for (int count = rows.Length; count > 3; count = (int)(Shrink * count))
        {
            Expansion window = expand(rows[..count]);
            all.AddRange(
                from order in window.Orders
                select new Candidate(window, order, window.Coefficient(term, order).Error));
        }

        Candidate[] best = [.. all.Where(fit => double.IsFinite(fit.Error)).OrderBy(fit => fit.Error).Take(Finalists)];
        if (best.Length == 0)
        {
            return null;
        }

        return new WindowChoice([.. best.Where(fit => fit.Error <= Outclassed * best[0].Error)]);
    }

    /// <summary>The value of the best fit, with an error that also covers the other finalists.</summary>
    public Estimate Coefficient(int term) =>
        _best.Select(fit => fit.Window.Coefficient(term, fit.Order)).Aggregate((chosen, next) => chosen.Covering(next));

    private sealed record Candidate(Expansion Window, int Order, double Error);
}
