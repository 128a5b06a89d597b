namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>The curves of a stride, and how far the energies of its two solutions are apart.</summary>
internal sealed record LongStride(Piece[] Curves, double Distance);

/// <summary>
/// Carries two solutions forward side by side, in steps that are a share of the time since the last corner of the
/// protocol. Over each stride the coarse one takes four steps and the fine one six, on a finer mesh.
/// </summary>
internal sealed class LongStepper
{
    /// <summary>
    /// Long steps are not tried with more corners than this, since they begin anew at each, and keep some twenty cells
    /// for it.
    /// </summary>
    public const int MostCorners = 4;

    /// <summary>
    /// A stride is divided into so many ticks, over each of which the time since the last corner grows by one factor.
    /// </summary>
    private const int Ticks = 12;
    private const int TicksPerCoarseStep = 3;
    private const int TicksPerFineStep = 2;

    /// <summary>
    /// The most by which the time since the last corner grows in a tick, as a share of it. With more, the oldest rows
    /// of a frame would lie too far back for its mesh.
    /// </summary>
    private const double MostGrowth = 0.03;

    /// <summary>The growth that the quickest part of a quench needs at the coarsest accuracy.</summary>
    private const double UsualGrowth = 0.01;

    /// <summary>With less growth than this, something is wrong that shorter steps do not mend.</summary>
    private const double LeastGrowth = 5e-4;

    /// <summary>
    /// The growth rises by at most this factor in a stride, since the formula is stable only if steps grow gently.
    /// </summary>
    private const double MostRise = 1.15;

    /// <summary>A stride that fails is taken again with this share of the growth.</summary>
    private const double RetryShare = 0.6;

    /// <summary>
    /// The length of the first ticks after a corner, as a share of the shortest time. They are so short because the
    /// formula begins at first order there.
    /// </summary>
    private const double FirstTick = 2e-5;

    /// <summary>
    /// Late in a quench, coarser solutions than the first of these break up, and finer ones than the second drown in
    /// the noise of their quadratures. Between the two the steps follow the accuracy that is asked for.
    /// </summary>
    private const double CoarsestAccuracy = 7e-7;
    private const double FinestAccuracy = 1e-8;

    /// <summary>
    /// A coarse step is meant to have a surprise of so many times the accuracy, since the energy feels only a small
    /// share of it.
    /// </summary>
    private const double SurpriseFactor = 60;

    /// <summary>A stride that is this much more surprising than intended is taken again.</summary>
    private const double TooSurprising = 5;

    /// <summary>
    /// The fine mesh leaves out so many times less, and the fine iteration settles so many times more closely.
    /// </summary>
    private const double Finer = 8;

    /// <summary>The share of the accuracy at which the coarse iteration stops.</summary>
    private const double SettledShare = 0.05;

    /// <summary>
    /// The least error that is reported, as a share of the accuracy. The fine mesh may leave that much in the energy,
    /// and in a steady state the errors of the two meshes could be the same for good.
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

    /// <summary>The coarse mesh has fewer cells even if both are full, so that their errors differ.</summary>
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
        if (coarseStart is null || fineStart is null)
        {
            return null;
        }

        while (_growth >= LeastGrowth)
        {
            double[] ticks = PlanTicks(corner);
            if (ticks[0] - Time < ShortestTick * Time)
            {
                return null;
            }

            LongStride? stride = TryStride(coarseStart, fineStart, ticks, pulse);
            if (stride is not null)
            {
                return stride;
            }

            _growth *= RetryShare;
        }

        return null;
    }

    /// <summary>Takes and keeps a stride, or returns null if it does not converge or is too surprising.</summary>
    private LongStride? TryStride(Frame coarseStart, Frame fineStart, double[] ticks, Action? pulse)
    {
        double settled = SettledShare * _accuracy;
        Frame? coarse = _coarse.TakeSteps(coarseStart, Every(TicksPerCoarseStep, ticks), settled, _jacobian, pulse);
        if (coarse is null)
        {
            return null;
        }

        double surprise = coarse.Surprises(LongSolution.Order, _equations.Rate).Max();
        double excess = surprise / AllowedSurprise();
        if (!(excess <= TooSurprising))
        {
            return null;
        }

        Frame? fine = _fine.TakeSteps(fineStart, Every(TicksPerFineStep, ticks), settled / Finer, _jacobian, pulse);
        if (fine is null)
        {
            return null;
        }

        // The surprise goes as the fourth power of the step.
        double rise = Math.Min(MostRise, 1 / FourthRoot(excess));
        _growth = Math.Min(MostGrowth, _growth * rise);
        _coarse.Keep(coarse);
        _fine.Keep(fine);

        Piece[] curves = [.. _reader.Curves(fine)];
        Piece[] coarseCurves = [.. _reader.Curves(coarse)];
        double distance = curves.Max(piece => piece.EnergyDistanceTo(coarseCurves));
        double leastError = MeshShare * _accuracy * _equations.EnergyScale;
        return new LongStride(curves, Math.Max(distance, leastError));
    }

    /// <summary>
    /// The surprise that a coarse step is meant to have. Very late, the noise of the quadratures makes a surprise that
    /// shorter steps do not mend. So the further the steps fall below their usual length, the more is allowed. The
    /// distance between the two solutions still tells the error.
    /// </summary>
    private double AllowedSurprise()
    {
        double usualGrowth = UsualGrowth * FourthRoot(_accuracy / CoarsestAccuracy);
        double shortening = Math.Max(1, usualGrowth / _growth);
        return SurpriseFactor * _accuracy * shortening * shortening * shortening;
    }

    private static double FourthRoot(double x) => Math.Sqrt(Math.Sqrt(x));

    /// <summary>The ends of the steps that take so many ticks each.</summary>
    private static double[] Every(int count, double[] ticks) => [.. ticks.Chunk(count).Select(step => step[^1])];

    /// <summary>
    /// The times of the next stride's ticks. It ends on the next corner, and leaves no sliver before it.
    /// </summary>
    private double[] PlanTicks(double corner)
    {
        double now = Time;
        double firstTick = FirstTick * _equations.ShortestTime(_equations.Protocol.At(now));
        double[] offsets = new double[Ticks];
        double planned = 0;
        for (int tick = 0; tick < Ticks; tick++)
        {
            double sinceCorner = now - corner + planned;
            planned += now == corner ? firstTick : _growth * sinceCorner;
            offsets[tick] = planned;
        }

        double stop = _equations.Protocol.NextCorner(now);
        double remaining = stop - now;
        double end = remaining <= planned ? stop : now + Math.Min(planned, remaining / 2);

        // If the stride is shorter than planned, all of its ticks shrink alike.
        double[] ticks = Array.ConvertAll(offsets, offset => now + (offset * (end - now) / planned));
        ticks[^1] = end;
        return ticks;
    }
}
