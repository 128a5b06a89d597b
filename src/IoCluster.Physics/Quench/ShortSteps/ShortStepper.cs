namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// Carries two solutions forward side by side, in steps that resolve the fastest motion. Over each stride the coarse
/// one takes two steps and the fine one three, and the fine one keeps more of its past. The coarse one is held to the
/// tolerance, and the fine one, which is some 30 times better, is reported.
/// </summary>
internal sealed class ShortStepper
{
    private const int CoarseSteps = 2;
    private const int FineSteps = 3;

    /// <summary>These keep the two pasts below 22 MB together.</summary>
    private const int MostCoarseCells = 64;
    public const int MostFineCells = 80;

    /// <summary>
    /// The fine solution loses so many times less in a merger, and stops its iteration so much later.
    /// </summary>
    private const double FinerLoss = 8;

    /// <summary>A stride that is this much rougher than intended is taken again.</summary>
    private const double TooRough = 4;

    /// <summary>A stride that grows by this factor is six times rougher, so it is seldom taken again.</summary>
    private const double MostGrowth = 1.25;

    /// <summary>A stride that must shrink does so by this much more, which halves its roughness.</summary>
    private const double Margin = 0.9;

    /// <summary>A distance above this share of the tolerance leaves too little room for the strides to come.</summary>
    private const double LargeShare = 0.7;

    /// <summary>Errors that only add up do not grow by this factor in one stride.</summary>
    private const double NewError = 1.2;

    /// <summary>A stride of this share of the length has a tenth of the error.</summary>
    private const double Mending = 0.75;

    /// <summary>Beyond this many passes a step costs more than two of half its length.</summary>
    private const int CheapPasses = 40;

    /// <summary>Each try shortens the stride. No quench that can be solved needs so many.</summary>
    private const int MostTries = 40;

    /// <summary>An error that more caution or more tries than these do not remove was made earlier.</summary>
    private const double MostCaution = 0.01;
    private const int MostMendings = 4;

    private readonly QuenchEquations _equations;
    private readonly Stepper _stepper;
    private readonly Compression _compression;
    private readonly double _waitingTime;
    private readonly double _accuracy;
    private Past _coarse;
    private Past _fine;
    private double _stride;

    /// <summary>
    /// The share of the accuracy that the steps aim at. It falls while the two solutions are too far apart.
    /// </summary>
    private double _caution = 1;

    /// <param name="equations">The quench.</param>
    /// <param name="accuracy">The tolerance over the scale of the energy.</param>
    /// <param name="waitingTime">The t′ of the curves.</param>
    public ShortStepper(QuenchEquations equations, double accuracy, double waitingTime)
    {
        _equations = equations;
        _stepper = new Stepper(equations, waitingTime);
        _compression = new Compression(equations);
        _waitingTime = waitingTime;
        _accuracy = accuracy;
        _coarse = Past.AtStart(equations);
        _fine = _coarse;
        _stride = equations.ShortestTime(equations.Protocol.At(0));
    }

    public double Time => _fine.Time;

    public int Cells => _fine.Cells.Length;

    /// <summary>The length that is planned for the next stride.</summary>
    public double Stride => _stride;

    /// <summary>The multiply-adds in products of tiles since this object was made, for the benchmark.</summary>
    public double MultiplyAdds => _stepper.Products * Math.Pow(_equations.Copies * Gauss.Count, 3);

    private double Aim => Math.Max(_caution * _accuracy, QuenchRun.FinestAccuracy);

    /// <summary>
    /// The last Legendre coefficient of the curves on a coarse step. Their error is up to ten times that.
    /// </summary>
    private double Roughness => 0.06 * Aim;

    /// <summary>
    /// A merger's error is about the square of its loss, but it stays for good, and all of them add up.
    /// </summary>
    private double CoarseLoss => 0.1 * Math.Sqrt(Aim);

    /// <summary>Where the fine iteration stops: far below the step's error, but above the rounding.</summary>
    private double Settled => Math.Max(0.01 * Aim / _equations.Steepness, 2e-14);

    /// <summary>
    /// Where the steps are shorter than they need be, both solutions may make the same mergers, and so the same errors.
    /// No distance counts as less than those can be.
    /// </summary>
    private double SharedError => 0.01 * Aim * _equations.EnergyScale;

    public void Read(BinaryReader reader)
    {
        _stride = reader.ReadDouble();
        _caution = reader.ReadDouble();
        _coarse = Past.Read(reader, _equations.Copies);
        _fine = Past.Read(reader, _equations.Copies);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteDoubles([_stride, _caution]);
        _coarse.Write(writer);
        _fine.Write(writer);
    }

    /// <summary>Takes one stride and records it. Returns false if no stride converges, however short.</summary>
    public bool Advance(Recorder recorder, Action? pulse)
    {
        for (int attempt = 0; attempt < MostTries; attempt++)
        {
            double end = EndOfStride();
            double length = end - Time;
            if (!(length > 0))
            {
                break;
            }

            List<Step>? coarse = TakeSteps(_coarse, end, CoarseSteps, FinerLoss * Settled, pulse);
            double excess = coarse is null ? double.NaN : coarse.Max(step => RoughnessOf(step.Curves)) / Roughness;
            List<Step>? fine = excess <= TooRough ? TakeSteps(_fine, end, FineSteps, Settled, pulse) : null;
            if (coarse is null || fine is null)
            {
                _stride = excess > TooRough ? Margin * length / EighthRoot(excess) : length / 2;
                continue;
            }

            Piece[] curves = [.. fine.Select(step => step.Curves)];
            Piece[] coarseCurves = [.. coarse.Select(step => step.Curves)];
            double distance = curves.Max(piece => piece.EnergyDistanceTo(coarseCurves));
            double share = distance / (_accuracy * _equations.EnergyScale);
            _caution = Math.Clamp(_caution * CautionFactor(share), MostCaution, 1);

            // A distance that is both large and new comes from this stride, and a shorter one mends it.
            bool isNew = distance > NewError * recorder.EnergyError;
            if (share > LargeShare && isNew && attempt < MostMendings)
            {
                _stride = Mending * length;
                continue;
            }

            recorder.Record(curves, Math.Max(distance, SharedError));
            _coarse = Keep(coarse[^1].Past, CoarseLoss, MostCoarseCells);
            _fine = Keep(fine[^1].Past, CoarseLoss / FinerLoss, MostFineCells);
            ChooseNextStride(length, excess, coarse.Max(step => step.Passes));
            return true;
        }

        return false;
    }

    /// <summary>The error of a step goes as the eighth power of its length.</summary>
    private static double EighthRoot(double x) => Math.Sqrt(Math.Sqrt(Math.Sqrt(x)));

    /// <summary>Steers the distance between the solutions to between a tenth and a third of the tolerance.</summary>
    private static double CautionFactor(double shareOfTolerance) => shareOfTolerance switch
    {
        > 0.35 => 0.6,
        < 0.1 => 1.1,
        _ => 1,
    };

    /// <summary>A stride ends on each corner and on the waiting time, and leaves no sliver before them.</summary>
    private double EndOfStride()
    {
        double stop = _equations.Protocol.NextCorner(Time);
        if (Time < _waitingTime)
        {
            stop = Math.Min(stop, _waitingTime);
        }

        double left = stop - Time;
        return left <= _stride ? stop : Time + Math.Min(_stride, left / 2);
    }

    private List<Step>? TakeSteps(Past past, double end, int count, double settled, Action? pulse)
    {
        double start = past.Time;
        List<Step> steps = [];
        for (int k = 1; k <= count; k++)
        {
            // Two corners may be so close that there are no times between them.
            double stepEnd = k == count ? end : start + ((end - start) * k / count);
            if (stepEnd <= past.Time)
            {
                continue;
            }

            if (_stepper.Take(past, stepEnd, settled, pulse) is not { } step)
            {
                return null;
            }

            steps.Add(step);
            past = step.Past;
        }

        return steps;
    }

    /// <summary>How far the curves of a step are from being resolved, as a pure number.</summary>
    private double RoughnessOf(Piece piece)
    {
        double Tail(Curve curve) => Math.Abs(Gauss.Coefficient(piece[curve], Gauss.Count - 1));
        double energy = Math.Max(Tail(Curve.Energy1), Tail(Curve.Energy2)) / _equations.EnergyScale;
        double correlation = Math.Max(Tail(Curve.C11), Tail(Curve.C12));
        double mu = Math.Max(Tail(Curve.Mu1), Tail(Curve.Mu2)) / (_equations.Rate + Math.Abs(piece[Curve.Mu1][0]));

        // μ magnifies small errors in H by up to 1 + γ², and they cancel over the step. Over a mere instant it does
        // nothing.
        Corner bath = _equations.Protocol.At(piece.Start);
        double weight = Math.Min(1, piece.Length / _equations.ShortestTime(bath)) / (1 + (bath.Gamma * bath.Gamma));
        return Math.Max(Math.Max(energy, correlation), weight * mu);
    }

    private Past Keep(Past past, double allowedLoss, int mostCells)
    {
        Past compressed = _compression.Compress(past, allowedLoss, mostCells);
        return past.Time == _waitingTime ? compressed.WithInstant(_equations) : compressed;
    }

    private void ChooseNextStride(double length, double excess, int passes)
    {
        double fitting = length / EighthRoot(excess);
        if (passes > CheapPasses)
        {
            _stride = Math.Min(fitting, Margin * length);
        }
        else if (excess > 1)
        {
            _stride = fitting;
        }
        else
        {
            // A stride that a corner cut short says nothing against the length that was planned.
            _stride = Math.Max(_stride, Math.Min(fitting, MostGrowth * length));
        }
    }
}
