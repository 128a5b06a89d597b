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

    /// <summary>With at most so many cells, the two pasts stay below 22 MB together.</summary>
    private const int MostCoarseCells = 64;
    public const int MostFineCells = 80;

    /// <summary>
    /// The fine solution may lose so many times less in a merger, and its iteration settles so many times more closely.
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

    /// <summary>
    /// A distance that grows by this factor in one stride is new, since errors that only add up grow more slowly.
    /// </summary>
    private const double NewError = 1.2;

    /// <summary>A stride of this share of the length has a tenth of the error.</summary>
    private const double Mending = 0.75;

    /// <summary>Beyond this many passes a step costs more than two of half its length.</summary>
    private const int CheapPasses = 40;

    /// <summary>Each try shortens the stride. No quench that can be solved needs so many.</summary>
    private const int MostTries = 40;

    /// <summary>A distance that so many tries do not mend comes from earlier strides, and is accepted.</summary>
    private const int MostMendings = 4;

    /// <summary>For the same reason, the steps never aim at less than this share of the accuracy.</summary>
    private const double LeastAimedShare = 0.01;

    private readonly QuenchEquations _equations;
    private readonly GaussCollocation _collocation;
    private readonly Compression _compression;
    private readonly double _waitingTime;
    private readonly double _accuracy;
    private Past _coarse;
    private Past _fine;
    private double _stride;

    /// <summary>
    /// The share of the accuracy that the steps aim at. It falls while the two solutions are too far apart.
    /// </summary>
    private double _aimedShare = 1;

    /// <param name="equations">The quench.</param>
    /// <param name="accuracy">The tolerance over the scale of the energy.</param>
    /// <param name="waitingTime">The t′ of the curves.</param>
    public ShortStepper(QuenchEquations equations, double accuracy, double waitingTime)
    {
        _equations = equations;
        _collocation = new GaussCollocation(equations, waitingTime);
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
    public double MultiplyAdds => _collocation.Products * Math.Pow(_equations.Copies * Gauss.Count, 3);

    /// <summary>The accuracy that the steps aim at.</summary>
    private double Aim => Math.Max(_aimedShare * _accuracy, QuenchRun.FinestAccuracy);

    /// <summary>
    /// The roughness that a coarse step should have. That is the last Legendre coefficient of its curves, and their
    /// error is up to ten times as large.
    /// </summary>
    private double IntendedRoughness => 0.06 * Aim;

    /// <summary>
    /// The loss that a merger of coarse cells may cause. Its error is about the square of that, but it stays for good,
    /// and the errors of all mergers add up.
    /// </summary>
    private double CoarseLoss => 0.1 * Math.Sqrt(Aim);

    /// <summary>
    /// The change at which the fine iteration stops. It is far below the step's error, but above the rounding.
    /// </summary>
    private double Settled => Math.Max(0.01 * Aim / _equations.Steepness, 2e-14);

    /// <summary>
    /// The least error that is reported. Where the steps are shorter than they need be, both solutions may make the
    /// same mergers, and their distance would not show those errors.
    /// </summary>
    private double SharedError => 0.01 * Aim * _equations.EnergyScale;

    public void Read(BinaryReader reader)
    {
        _stride = reader.ReadDouble();
        _aimedShare = reader.ReadDouble();
        _coarse = Past.Read(reader, _equations.Copies);
        _fine = Past.Read(reader, _equations.Copies);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteDoubles([_stride, _aimedShare]);
        _coarse.Write(writer);
        _fine.Write(writer);
    }

    /// <summary>Takes one stride and records it. Returns false if no stride converges, however short.</summary>
    public bool Advance(Recorder recorder, Action? pulse)
    {
        for (int attempt = 0; attempt < MostTries; attempt++)
        {
            double end = EndOfStride();
            if (!(end > Time))
            {
                break;
            }

            bool mayMend = attempt < MostMendings;
            if (TryStride(end, mayMend, recorder, pulse))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes and records the stride to this end, or plans a shorter one and returns false.</summary>
    private bool TryStride(double end, bool mayMend, Recorder recorder, Action? pulse)
    {
        double length = end - Time;
        List<Step>? coarse = TakeSteps(_coarse, end, CoarseSteps, FinerLoss * Settled, pulse);
        double excess = coarse is null ? double.NaN : RoughnessOf(coarse) / IntendedRoughness;
        if (excess > TooRough)
        {
            _stride = Margin * length / EighthRoot(excess);
            return false;
        }

        List<Step>? fine = double.IsNaN(excess) ? null : TakeSteps(_fine, end, FineSteps, Settled, pulse);
        if (coarse is null || fine is null)
        {
            _stride = length / 2;
            return false;
        }

        Piece[] curves = [.. fine.Select(step => step.Curves)];
        Piece[] coarseCurves = [.. coarse.Select(step => step.Curves)];
        double distance = curves.Max(piece => piece.EnergyDistanceTo(coarseCurves));
        double share = distance / (_accuracy * _equations.EnergyScale);
        _aimedShare = Math.Clamp(_aimedShare * AimFactor(share), LeastAimedShare, 1);

        // A distance that is both large and new comes from this stride, and a shorter one mends it.
        bool isNew = distance > NewError * recorder.EnergyError;
        if (share > LargeShare && isNew && mayMend)
        {
            _stride = Mending * length;
            return false;
        }

        recorder.Record(curves, Math.Max(distance, SharedError));
        _coarse = Keep(coarse[^1].Past, CoarseLoss, MostCoarseCells);
        _fine = Keep(fine[^1].Past, CoarseLoss / FinerLoss, MostFineCells);
        ChooseNextStride(length, excess, coarse.Max(step => step.Passes));
        return true;
    }

    /// <summary>The error of a step goes as the eighth power of its length.</summary>
    private static double EighthRoot(double x) => Math.Sqrt(Math.Sqrt(Math.Sqrt(x)));

    /// <summary>
    /// The factor on the aim that steers the distance between the solutions to between a tenth and about a third of the
    /// tolerance.
    /// </summary>
    private static double AimFactor(double shareOfTolerance) => shareOfTolerance switch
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

        double remaining = stop - Time;
        if (remaining <= _stride)
        {
            return stop;
        }

        return Time + Math.Min(_stride, remaining / 2);
    }

    /// <summary>So many equal steps up to the end, or null if one of them does not converge.</summary>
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

            Step? step = _collocation.Take(past, stepEnd, settled, pulse);
            if (step is null)
            {
                return null;
            }

            steps.Add(step);
            past = step.Past;
        }

        return steps;
    }

    private double RoughnessOf(List<Step> steps) => steps.Max(step => RoughnessOf(step.Curves));

    /// <summary>How far the curves of a step are from being resolved, as a pure number.</summary>
    private double RoughnessOf(Piece piece)
    {
        double Tail(Curve curve) => Math.Abs(Gauss.Coefficient(piece[curve], Gauss.Count - 1));
        double energy = Math.Max(Tail(Curve.Energy1), Tail(Curve.Energy2)) / _equations.EnergyScale;
        double correlation = Math.Max(Tail(Curve.C11), Tail(Curve.C12));
        double sizeOfMu = _equations.Rate + Math.Abs(piece[Curve.Mu1][0]);
        double mu = Math.Max(Tail(Curve.Mu1), Tail(Curve.Mu2)) / sizeOfMu;

        // μ magnifies small errors in H by up to 1 + γ², but they cancel over the step, so it counts that much less.
        // It also counts less in a step that is too short for μ to move anything.
        Corner bath = _equations.Protocol.At(piece.Start);
        double reach = Math.Min(1, piece.Length / _equations.ShortestTime(bath));
        double weight = reach / (1 + (bath.Gamma * bath.Gamma));
        return Math.Max(Math.Max(energy, correlation), weight * mu);
    }

    /// <summary>Compresses a past. At the waiting time, it also marks that time as the t′ of the curves.</summary>
    private Past Keep(Past past, double allowedLoss, int mostCells)
    {
        Past compressed = _compression.Compress(past, allowedLoss, mostCells);
        return past.Time == _waitingTime ? compressed.WithInstant(_equations) : compressed;
    }

    /// <param name="length">The length of the last stride.</param>
    /// <param name="excess">Its roughness over the intended one.</param>
    /// <param name="passes">The most passes that one of its coarse steps took.</param>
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
