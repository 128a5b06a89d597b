using System.Diagnostics;
using IoCluster.Physics.Quench.ShortSteps;

namespace IoCluster.Physics.Quench;

/// <summary>
/// What a run will cost on one core of this machine, to within a factor of about two. Its first strides are timed, and
/// the rest follows from how the number of strides and the cost of each grow with t.
/// </summary>
internal static class QuenchForecast
{
    /// <summary>No run takes more memory than this, a saved state included.</summary>
    public const long MostBytes = 200L << 20;

    /// <summary>By so many strides the steps have found their length, and the code is compiled.</summary>
    private const int TimedStrides = 120;

    /// <summary>The timing also ends after this much processor time.</summary>
    private const double TimedSeconds = 1;

    /// <summary>Once a run has passed so many corners, its cells tell how rough the protocol is.</summary>
    private const int ManyCorners = 16;

    /// <summary>The cells that the past gains when t grows by a factor e.</summary>
    private const double CellsPerFold = 2.7;

    /// <summary>
    /// A stride costs in proportion to cells·(cells + this): the pairs of cells, and the work for each cell.
    /// </summary>
    private const double CellOverhead = 12;

    /// <summary>
    /// At <see cref="UsualAccuracy"/>, long steps cost this much work times ln³(t / the shortest time).
    /// </summary>
    private const double LongWork = 3500;

    /// <summary>Long steps are never coarser than this accuracy, so a coarser one costs no less.</summary>
    private const double UsualAccuracy = 7e-7;

    /// <summary>For a finer accuracy than this, long steps cannot be counted on to take over.</summary>
    private const double FinestAccuracyForLongSteps = 5e-8;

    /// <summary>While the copies age, long steps give out when t (1 + γ²) √f″(1) passes this.</summary>
    private const double OldestAge = 4e6;

    /// <summary>The rest of a run is reckoned in stretches, each of which raises t by at most this factor.</summary>
    private const double StretchGrowth = 1.1;

    public static (double Seconds, long Bytes) Of(
        QuenchProblem problem, double tolerance, double time, Action? pulse = null)
    {
        var run = new QuenchRun(problem, tolerance);
        TimeSpan limit = Environment.CpuUsage.TotalTime + TimeSpan.FromSeconds(TimedSeconds);
        double secondsPerWork = double.PositiveInfinity;
        double work = 0;
        bool isTimed;
        do
        {
            long before = Stopwatch.GetTimestamp();
            run.Advance(pulse);
            double seconds = Stopwatch.GetElapsedTime(before).TotalSeconds;
            double strideWork = StrideWork(run.Short.Cells);
            work += strideWork;

            // Other programs and the compiler only ever add time, so the quickest stride counts.
            secondsPerWork = Math.Min(secondsPerWork, seconds / strideWork);
            isTimed = run.Strides >= TimedStrides || Environment.CpuUsage.TotalTime >= limit;
        }
        while (run.Time < time && run.Failure is null && !isTimed);

        if (run.Failure is null)
        {
            work += WorkAhead(run, problem, tolerance, time);
        }

        return (secondsPerWork * work, MostBytes);
    }

    private static double StrideWork(double cells) => cells * (cells + CellOverhead);

    /// <summary>The work of the strides that a run has yet to take, in the unit of <see cref="StrideWork"/>.</summary>
    private static double WorkAhead(QuenchRun run, QuenchProblem problem, double tolerance, double end)
    {
        var equations = new QuenchEquations(problem);
        Protocol protocol = equations.Protocol;
        double accuracy = tolerance / equations.EnergyScale;
        bool expectsLongSteps = CanTakeLongSteps(problem, equations, accuracy, end);
        double now = run.Short.Time;
        double strideShare = run.Short.Stride / equations.ShortestTime(protocol.At(now));
        double strides = run.Strides;
        double work = 0;

        // A protocol may be so rough that nearly every corner has kept a cell, and those to come will do so too.
        int cornersPassed = protocol.Corners.Count(corner => corner.Time < now);
        bool isRough = cornersPassed >= ManyCorners && 2 * run.Short.Cells > cornersPassed;
        while (now < end)
        {
            if (expectsLongSteps && strides >= QuenchRun.ShortStrides(protocol))
            {
                return work + LongStepsWork(equations, accuracy, end);
            }

            double corner = protocol.NextCorner(now);
            double next = Math.Min(Math.Min(StretchGrowth * now, corner), end);
            double stride = strideShare * equations.ShortestTime(protocol.At((now + next) / 2));

            // A stride ends on every corner, however near that is.
            double fewestStrides = next == corner ? 1 : 0;
            double addedStrides = Math.Max((next - now) / stride, fewestStrides);
            strides += addedStrides;
            double cells = run.Short.Cells + (CellsPerFold * Math.Log(strides / run.Strides));
            if (isRough)
            {
                cells += strides - run.Strides;
            }

            work += addedStrides * StrideWork(Math.Min(cells, ShortStepper.MostFineCells));
            now = next;
        }

        return work;
    }

    private static bool CanTakeLongSteps(QuenchProblem problem, QuenchEquations equations, double accuracy, double end)
    {
        Corner last = problem.Protocol.Last;
        double age = end * (1 + (last.Gamma * last.Gamma)) * equations.Rate;
        bool stopsAgeing = last.Temperature > problem.Mixture.DynamicalTemperature;
        return accuracy >= FinestAccuracyForLongSteps && (stopsAgeing || age <= OldestAge);
    }

    /// <summary>
    /// Long steps begin small at t = 0 and again at each corner, and keep the cells of earlier times. So their work
    /// follows from the sum, over the stretches between corners, of the factors e by which the steps grow.
    /// </summary>
    private static double LongStepsWork(QuenchEquations equations, double accuracy, double end)
    {
        double folds = 0;
        foreach (Corner corner in equations.Protocol.Corners.TakeWhile(corner => corner.Time < end))
        {
            double length = Math.Min(equations.Protocol.NextCorner(corner.Time), end) - corner.Time;
            folds += Math.Log(1 + (length / equations.ShortestTime(corner)));
        }

        // The steps grow in number as accuracy^(−1/4), and so do the pairs of nodes.
        double refinement = Math.Sqrt(Math.Max(1, UsualAccuracy / accuracy));

        // The unit of work is timed on short strides, and a second copy makes those dearer than it makes long ones.
        return LongWork / equations.Copies * refinement * folds * folds * folds;
    }
}
