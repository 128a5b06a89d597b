namespace IoCluster.Reports.Fits;

/// <summary>A row as a fit sees it.</summary>
/// <param name="Coordinate">ε or |γ|, above 0.</param>
/// <param name="Value">The column's value.</param>
/// <param name="Error">Its standard error, above 0.</param>
internal readonly record struct Datum(double Coordinate, double Value, double Error);

/// <summary>
/// The fits of one window of rows by
///     ln |y| = ln amplitude − exponent · ln x + c₁ u + c₂ u² + …        u = x^step
/// with each number of corrections, which is the fit's order. The error of a fit comes from how far its rivals lie.
/// The factors in it were set on seeded curves of the real solver, and the benchmark <c>fits</c> checks them on others.
/// </summary>
internal sealed class Expansion
{
    /// <summary>The places of the leading terms. With a fixed exponent there is only the first.</summary>
    public const int AmplitudeTerm = 0, ExponentTerm = 1, GrowingTerm = 2;

    /// <summary>An error is to cover the truth, so it holds this many standard errors.</summary>
    public const double StandardErrors = 3.5;

    /// <summary>The first two corrections often have opposite signs, so one alone can point the wrong way.</summary>
    private const int LeastOrder = 2;

    /// <summary>Beyond this the terms are too alike for rows of eight digits.</summary>
    private const int MostOrder = 7;

    /// <summary>A correction that is lost in the noise can shift a fit by so many errors of the next order.</summary>
    private const double HiddenErrors = 2;

    /// <summary>All further corrections are taken to add at most this many times the largest change.</summary>
    private const double Tail = 4;

    /// <summary>The last change can be small by chance, so this share of the change over two orders counts.</summary>
    private const double ShareOfTwoOrders = 0.05;

    private readonly Datum[] _rows;

    /// <summary>ln |y| at each row, without the power law if its exponent is fixed.</summary>
    private readonly double[] _logs;

    /// <summary>The terms of the law itself, each with its value at every row.</summary>
    private readonly double[][] _leading;

    /// <summary>The same for the corrections u, u², and so on.</summary>
    private readonly double[][] _powers;

    private readonly NestedFits _plain;

    /// <summary>Fits that are compared at one more term: the next power of u, or a term of another kind.</summary>
    private readonly NestedFits[] _rivals;

    /// <summary>The plain fits without the last two rows, and without the last three.</summary>
    private readonly NestedFits[] _shorter;

    /// <param name="asymptote">Where the law holds.</param>
    /// <param name="rows">The window, from the limit outwards.</param>
    /// <param name="exponent">The exponent, if it is fixed.</param>
    /// <param name="withGrowingTerm">Adds 1/u, which is 1 at the first row. No true expansion has it.</param>
    public Expansion(Asymptote asymptote, Datum[] rows, double? exponent = null, bool withGrowingTerm = false)
    {
        _rows = rows;
        double[] x = Array.ConvertAll(rows, row => asymptote.Distance(row.Coordinate));

        // u is scaled to be 1 at the farthest row, so that its powers are of like size.
        double[] u = Array.ConvertAll(x, at => Math.Pow(at / x[^1], asymptote.Step));
        _logs = [.. rows.Zip(x, (row, at) => Math.Log(Math.Abs(row.Value)) + ((exponent ?? 0) * Math.Log(at)))];
        List<double[]> leading = [Array.ConvertAll(u, _ => 1.0)];
        if (exponent is null)
        {
            leading.Add(Array.ConvertAll(x, at => -Math.Log(at)));
        }

        if (withGrowingTerm)
        {
            leading.Add(Array.ConvertAll(u, at => u[0] / at));
        }

        _leading = [.. leading];
        _powers = [.. Enumerable.Range(1, MostOrder + 1).Select(k => Array.ConvertAll(u, at => Math.Pow(at, k)))];
        _plain = FitWith([]);

        // Lower orders are compared on fewer rows. On a sparse grid the farthest rows alone would otherwise decide.
        _shorter = [FitWith([], dropped: 2), FitWith([], dropped: 3)];

        // The true corrections are not all whole powers of u. One rival has a logarithm, and one a slower power.
        double[] logarithm = Array.ConvertAll(u, at => at * at * Math.Log(at));
        _rivals = [_plain, FitWith([logarithm]), FitWith([Array.ConvertAll(u, Math.Sqrt)])];
    }

    public Datum[] Rows => _rows;

    /// <summary>The orders that leave a row over for the rivals' further term.</summary>
    public IEnumerable<int> Orders => Enumerable.Range(LeastOrder, MostOrder - LeastOrder + 1)
        .Where(order => _leading.Length + order < _rows.Length);

    /// <summary>The coefficient of a leading term, with a bound on its error.</summary>
    public Estimate Coefficient(int term, int order)
    {
        int count = _leading.Length + order;
        Estimate own = _plain.Coefficient(term, count);
        double ChangeFrom(int fewer) =>
            Math.Abs(_shorter[fewer - 1].Coefficient(term, count - fewer).Value - own.Value);
        double change = Math.Max(ChangeFrom(1), ShareOfTwoOrders * ChangeFrom(2));
        foreach (NestedFits fits in _rivals)
        {
            // A fit with one more term is noisier, so only what stands out from its noise counts.
            Estimate rival = fits.Coefficient(term, count + 1);
            change = Math.Max(change, Math.Abs(rival.Value - own.Value) - rival.Error);
        }

        double noise = Math.Max(StandardErrors * own.Error, HiddenErrors * _plain.Coefficient(term, count + 1).Error);
        return new(own.Value, noise + (Tail * change));
    }

    /// <summary>The sizes of the corrections at the row nearest the limit, added up.</summary>
    public double RemainingCorrection(int order)
    {
        double Correction(int k) =>
            _plain.Coefficient(_leading.Length + k, _leading.Length + order).Value * _powers[k][0];
        return Enumerable.Range(0, order).Sum(k => Math.Abs(Correction(k)));
    }

    private NestedFits FitWith(double[][] extra, int dropped = 0)
    {
        Datum[] rows = _rows[..^dropped];
        double[] Weighted(double[] term) => [.. term.Zip(rows, (at, row) => at * Math.Abs(row.Value) / row.Error)];
        double[][] terms = [.. _leading, .. extra, .. _powers];
        return new NestedFits(Array.ConvertAll(terms, Weighted), Weighted(_logs));
    }
}
