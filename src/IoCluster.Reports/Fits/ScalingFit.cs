using IoCluster.Sweeps.Input;
using MathNet.Numerics;
using static System.FormattableString;

namespace IoCluster.Reports.Fits;

/// <summary>Decides whether the rows of one curve give its power law, and if so with which errors.</summary>
internal sealed class ScalingFit
{
    /// <summary>The law, two corrections, and a row to check them by.</summary>
    private const int LeastRows = 5;

    /// <summary>Beyond these errors of the exponent and of ln amplitude, rival fits do not bound the truth.</summary>
    private const double LoosestExponent = 0.05, LoosestAmplitude = 0.1;

    /// <summary>A series whose corrections to ln y are still larger at the nearest row cannot be trusted.</summary>
    private const double LargestCorrection = 0.5;

    /// <summary>By chance a term stays below this share of its error, so a growing term above it is real.</summary>
    private const double RealShare = 0.5;

    /// <summary>Coordinates that were rounded still count as being at a bound.</summary>
    private const double Slack = 1 + 1e-9;

    private const string NotReached = "the rows do not reach the asymptotic range";

    private readonly Asymptote _asymptote;
    private readonly double _reach;
    private readonly Datum[] _all;

    /// <summary>The rows that a window may hold, from the limit outwards.</summary>
    private readonly Datum[] _rows;

    private ScalingFit(Asymptote asymptote, IEnumerable<Datum> rows, double crossover)
    {
        _asymptote = asymptote;
        _reach = Math.Min(asymptote.Reach, crossover);
        _all = [.. rows.OrderBy(Distance)];
        bool IsNearEnough(Datum row) => Distance(row) <= Slack * asymptote.Farthest;
        bool HasSignOfNearest(Datum row) => row.Value / _all[0].Value > 0;
        _rows = [.. _all.TakeWhile(row => IsNearEnough(row) && HasSignOfNearest(row))];
    }

    private double NearestDistance => _all.Length > 0 ? Distance(_all[0]) : _asymptote.Farthest;

    /// <param name="asymptote">Where the law holds.</param>
    /// <param name="rows">The curve, with no coordinate twice.</param>
    /// <param name="exponent">The exponent, if it is known.</param>
    /// <param name="crossover">The distance above which the model is known to have another law.</param>
    public static ScalingLaw Of(
        Asymptote asymptote,
        IEnumerable<Datum> rows,
        double? exponent = null,
        double crossover = double.PositiveInfinity) =>
        new ScalingFit(asymptote, rows, crossover).Decide(exponent);

    /// <summary>Half a unit of a typed exponent's last digit. Whole numbers and halves are taken as exact.</summary>
    private static double RoundingOf(double exponent)
    {
        int decimals = Enumerable.Range(0, 16).FirstOrDefault(count => Math.Round(exponent, count) == exponent, 16);
        return double.IsInteger(2 * exponent) ? 0 : 0.5 * Math.Pow(10, -decimals);
    }

    private ScalingLaw Decide(double? exponent)
    {
        if (NearestDistance > Slack * _reach)
        {
            string cause = ", which a threshold near the plateau or a second plateau makes narrow";
            return Declined(_reach < _asymptote.Reach ? NotReached + cause : NotReached, NearestDistance);
        }

        if (_all[0].Value == 0)
        {
            return new() { Reason = "the column is 0 at the row nearest the limit" };
        }

        if (_rows.Length < LeastRows || Choose(Expansion.ExponentTerm) is not { } free)
        {
            string tooFew = $"a fit needs {LeastRows} rows near the limit, and has {_rows.Length}";
            return Declined(tooFew, _asymptote.Farthest);
        }

        if (DriftsTowardsTheLimit())
        {
            return Declined($"{NotReached}: the slope changes ever faster towards the limit", NearestDistance);
        }

        Estimate found = free.Coefficient(Expansion.ExponentTerm);
        if (exponent is { } known)
        {
            return WithExponent(known, found);
        }

        return found.Error <= LoosestExponent
            ? Checked(free, found, free.Coefficient(Expansion.AmplitudeTerm))
            : TooLoose("exponent");
    }

    private ScalingLaw WithExponent(double known, Estimate found)
    {
        double rounding = RoundingOf(known);
        double difference = Math.Abs(known - found.Value);
        bool disagrees = difference > found.Error + rounding;
        if (disagrees && found.Error <= LoosestExponent)
        {
            return new() { Reason = $"the rows have the exponent {found}, and not {Numbers.Format(known)}" };
        }

        if (disagrees || Choose(Expansion.AmplitudeTerm, known) is not { } choice)
        {
            return TooLoose("amplitude");
        }

        // The digits that were not typed shift the amplitude, as far as the rows leave them open.
        double doubt = Math.Min(rounding, difference + found.Error);
        var shifted = new Expansion(_asymptote, choice.Window.Rows, known + doubt);
        Estimate log = choice.Coefficient(Expansion.AmplitudeTerm);
        double shift = Math.Abs(shifted.Coefficient(Expansion.AmplitudeTerm, choice.Order).Value - log.Value);
        Estimate widened = log with { Error = log.Error + shift };
        return log.Error <= LoosestAmplitude ? Checked(choice, new(known, 0), widened) : TooLoose("amplitude");
    }

    /// <summary>Whether the rows hold a term that grows towards the limit, as where another law takes over.</summary>
    private bool DriftsTowardsTheLimit()
    {
        Estimate? growing = Choose(Expansion.GrowingTerm)?.Coefficient(Expansion.GrowingTerm);
        return growing is { } term && Math.Abs(term.Value) > RealShare * term.Error;
    }

    private WindowChoice? Choose(int term, double? exponent = null)
    {
        bool withGrowingTerm = term == Expansion.GrowingTerm;
        return WindowChoice.For(_rows, term, window => new Expansion(_asymptote, window, exponent, withGrowingTerm));
    }

    private ScalingLaw Checked(WindowChoice choice, Estimate exponent, Estimate logAmplitude)
    {
        if (choice.Window.RemainingCorrection(choice.Order) > LargestCorrection)
        {
            return Declined($"{NotReached}: the corrections are still large", NearestDistance);
        }

        // An error that all rows share, as that of a speed-up's baseline, does not average out.
        Datum[] rows = choice.Window.Rows;
        double shared = Expansion.StandardErrors * rows.Min(row => row.Error / Math.Abs(row.Value));
        double amplitude = Math.Exp(logAmplitude.Value);
        double error = amplitude * double.ExpM1(logAmplitude.Error + shared);
        Datum[] nearHalf = rows[..((rows.Length + 1) / 2)];
        Datum[] farHalf = rows[(rows.Length / 2)..];
        return new()
        {
            Exponent = exponent,
            Amplitude = new(Math.CopySign(amplitude, rows[0].Value), error),
            Window = (rows.Min(row => row.Coordinate), rows.Max(row => row.Coordinate)),
            Points = rows.Length,
            Corrections = choice.Order,
            Drift = Math.Abs(PlainSlope(nearHalf) - PlainSlope(farHalf)),
        };
    }

    private double PlainSlope(Datum[] rows)
    {
        double[] logX = [.. rows.Select(row => Math.Log(Distance(row)))];
        double[] logY = [.. rows.Select(row => Math.Log(Math.Abs(row.Value)))];
        (_, double slope) = Fit.Line(logX, logY);
        return slope;
    }

    private ScalingLaw TooLoose(string what) => Declined(
        $"the rows are too far from the asymptotic range, too sparse or too noisy to bound the {what}",
        Distance(_rows[LeastRows - 1]));

    /// <summary>The advice goes two decades beyond the rows and beyond the start of the asymptotic range.</summary>
    private ScalingLaw Declined(string reason, double far)
    {
        double nearestDecade = Math.Floor(Math.Log10(Slack * Math.Min(NearestDistance, _reach)));
        double wanted = Math.Pow(10, nearestDecade - 2);
        double attainable = Math.Min(_asymptote.Nearest, _reach / 10);
        double near = Math.Max(wanted, attainable);
        (double from, double to) = _asymptote.Range(near, Math.Max(far, 10 * near));
        static double Short(double value) => Numbers.Parse(Invariant($"{value:g2}"));
        return new() { Reason = reason, RangeToAdd = (Short(from), Short(to)) };
    }

    private double Distance(Datum row) => _asymptote.Distance(row.Coordinate);
}
