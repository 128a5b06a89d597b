namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>The curves of a stride, and how far the energies of its two solutions are apart.</summary>
internal sealed record LongStride(Piece[] Curves, double Distance);

/// <summary>
/// Carries two solutions forward side by side, in steps that are a share of the time since the last corner of the
/// protocol. Over each stride the coarse one takes four steps and the fine one six, on a finer mesh.
/// </summary>
internal sealed class LongStepper
{
    /// <summary>The steps begin anew at each corner of the protocol, and keep some twenty cells for it.</summary>
    public const int MostCorners = 4;

    /// <summary>
    /// A stride has so many ticks of the same ratio. A coarse step takes three of them, and a fine one two.
    /// </summary>
    private const int Ticks = 12;

    /// <summary>
    /// The growth of the time in a tick. With more, the oldest rows of a frame would lie too far back for its mesh.
    /// </summary>
    private const double MostGrowth = 0.03;

    /// <summary>The growth that the quickest part of a quench needs at the coarsest accuracy.</summary>
    private const double UsualGrowth = 0.01;

    /// <summary>With less growth than this, something is wrong that shorter steps do not mend.</summary>
    private const double LeastGrowth = 5e-4;

    /// <summary>The first ticks after a corner, as a share of the shortest time. They start at first order.</summary>
    private const double FirstTick = 2e-5;

    /// <summary>
    /// Late in a quench, rougher solutions than this break up, and finer ones than that drown in the noise of their
    /// quadratures. Between the two the steps follow the accuracy that is asked for.
    /// </summary>
    private const double CoarsestAccuracy = 7e-7;
    private const double FinestAccuracy = 1e-8;

    /// <summary>The surprise of a coarse step, over the accuracy. The energy feels only a small part of it.</summary>
    private const double SurpriseFactor = 60;

    /// <summary>A stride that is this much more surprising than intended is taken again.</summary>
    private const double TooSurprising = 5;

    /// <summary>The fine mesh leaves out so many times less, and the fine iteration stops so much later.</summary>
    private const double Finer = 8;

    /// <summary>The share of the accuracy at which the coarse iteration stops.</summary>
    private const double SettledShare = 0.05;

    /// <summary>
    /// The fine mesh may leave this share of the accuracy in the energy. No distance counts as less, because in a
    /// steady state the errors of the two meshes could be the same for good.
    /// </summary>
    private const double MeshShare = 0.03;

    /// <summary>
    /// A shorter tick than this share of t, as between two close corners, is lost in the rounding of t.
    /// </summary>
    private const double ShortestTick = 1e-14;

    private readonly QuenchEquations _equations;
    private readonly LongSolution _coarse;
    private readonly LongSolution _fine;
    private readonly FrameReader _reader;
    private readonly LinearSystem _jacobian;
    private readonly double _accuracy;
    private double _growth = MostGrowth;

    /// <param name="equations">The quench.</param>
    /// <param name="accuracy">The tolerance over the scale of the energy.</param>
    /// <param name="waitingTime">The t′ of the curves.</param>
    public LongStepper(QuenchEquations equations, double accuracy, double waitingTime)
    {
        _equations = equations;
        _coarse = new LongSolution(equations);
        _fine = new LongSolution(equations);
        _reader = new FrameReader(equations, waitingTime);

        // Each corner of the protocol adds a cell to a mesh that may be full.
        int mostCells = MostFineCells + MostCorners;
        _jacobian = new LinearSystem(RowEquations.Count(equations.Copies, mostCells));
        _accuracy = Math.Clamp(accuracy, FinestAccuracy, CoarsestAccuracy);
    }

    public double Time => _fine.Newest.End;

    /// <summary>This keeps the matrix of Newton's method below 80 MB.</summary>
    private int MostFineCells => _equations.Copies == 1 ? 72 : 48;

    private int MostCoarseCells => MostFineCells * 7 / 8;

    public void Read(BinaryReader reader)
    {
        _growth = reader.ReadDouble();
        _coarse.Read(reader);
        _fine.Read(reader);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_growth);
        _coarse.Write(writer);
        _fine.Write(writer);
    }

    /// <summary>Takes one stride, or returns null if none converges.</summary>
    public LongStride? Advance(Action? pulse)
    {
        double corner = _equations.Protocol.Corners.Last(passed => passed.Time <= Time).Time;
        Frame? coarseStart = _coarse.Remeshed(corner, _accuracy, MostCoarseCells);
        Frame? fineStart = _fine.Remeshed(corner, _accuracy / Finer, MostFineCells);
        double settled = SettledShare * _accuracy;
        while (coarseStart is not null && fineStart is not null && _growth >= LeastGrowth)
        {
            double[] ticks = PlanTicks(corner);
            if (ticks[0] - Time < ShortestTick * Time)
            {
                break;
            }

            Frame? coarse = _coarse.TakeSteps(coarseStart, Every(3, ticks), settled, _jacobian, pulse);
            double surprise = coarse?.Surprises(LongSolution.Order, _equations.Rate).Max() ?? double.NaN;
            double excess = surprise / AllowedSurprise();
            bool isSmooth = excess <= TooSurprising;
            Frame? fine =
                isSmooth ? _fine.TakeSteps(fineStart, Every(2, ticks), settled / Finer, _jacobian, pulse) : null;
            if (coarse is null || fine is null)
            {
                _growth *= 0.6;
                continue;
            }

            // The surprise goes as the fourth power of the step. The formula is stable only if steps grow gently.
            _growth = Math.Min(MostGrowth, _growth * Math.Min(1.15, 1 / Math.Sqrt(Math.Sqrt(excess))));
            _coarse.Keep(coarse);
            _fine.Keep(fine);
            Piece[] curves = [.. _reader.Curves(fine)];
            Piece[] coarseCurves = [.. _reader.Curves(coarse)];
            double distance = curves.Max(piece => piece.EnergyDistanceTo(coarseCurves));
            return new LongStride(curves, Math.Max(distance, MeshShare * _accuracy * _equations.EnergyScale));
        }

        return null;
    }

    /// <summary>
    /// Very late, the noise of the quadratures makes a surprise that shorter steps do not mend. So as the steps fall
    /// below their usual length, more and more is allowed. The distance between the two solutions still tells the
    /// error.
    /// </summary>
    private double AllowedSurprise()
    {
        double shortening = Math.Max(1, UsualGrowth * Math.Sqrt(Math.Sqrt(_accuracy / CoarsestAccuracy)) / _growth);
        return SurpriseFactor * _accuracy * shortening * shortening * shortening;
    }

    private static double[] Every(int count, double[] ticks) => [.. ticks.Chunk(count).Select(step => step[^1])];

    /// <summary>
    /// The times of the next stride's ticks. It ends on the next corner, and leaves no sliver before it.
    /// </summary>
    private double[] PlanTicks(double corner)
    {
        double now = Time;
        double firstTick = FirstTick * _equations.ShortestTime(_equations.Protocol.At(now));
        double[] ahead = new double[Ticks];
        double sum = 0;
        for (int tick = 0; tick < Ticks; tick++)
        {
            sum += now == corner ? firstTick : _growth * (now - corner + sum);
            ahead[tick] = sum;
        }

        double stop = _equations.Protocol.NextCorner(now);
        double end = stop - now <= sum ? stop : now + Math.Min(sum, (stop - now) / 2);
        return [.. ahead.SkipLast(1).Select(offset => now + (offset * (end - now) / sum)), end];
    }
}
