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

    /// <summary>So many corners behind a run tell how rough its protocol is.</summary>
    private const int ManyCorners = 16;

    /// <summary>The cells that the past gains when t grows by a factor e.</summary>
    private const double CellsPerFold = 2.7;

    /// <summary>
    /// A stride costs in proportion to cells·(cells + this): the pairs of cells, and the work for each cell.
    /// </summary>
    private const double CellOverhead = 12;

    /// <summary>
    /// Long steps cost this much work times ln³ of the time over the shortest time, at the usual tolerance.
    /// </summary>
    private const double LongWork = 3500;
    private const double UsualAccuracy = 7e-7;

    /// <summary>For a finer accuracy than this, long steps cannot be counted on to take over.</summary>
    private const double FinestAccuracyForLongSteps = 5e-8;

    /// <summary>While the copies age, long steps give out when t (1 + γ²) √f″(1) passes this.</summary>
    private const double OldestAge = 4e6;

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
            // Other programs and the compiler only ever add time, so the quickest stride counts.
            long start = Stopwatch.GetTimestamp();
            run.Advance(pulse);
            work += StrideWork(run.Short.Cells);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            secondsPerWork = Math.Min(secondsPerWork, seconds / StrideWork(run.Short.Cells));
            isTimed = run.Strides >= TimedStrides || Environment.CpuUsage.TotalTime >= limit;
        }
        while (run.Time < time && run.Failure is null && !isTimed);

        work += run.Failure is null ? WorkAhead(run, problem, tolerance, time) : 0;
        return (secondsPerWork * work, MostBytes);
    }

    private static double StrideWork(double cells) => cells * (cells + CellOverhead);

    /// <summary>Goes through the rest of the run in stretches of at most a tenth of the time so far.</summary>
    private static double WorkAhead(QuenchRun run, QuenchProblem problem, double tolerance, double end)
    {
        var equations = new QuenchEquations(problem);
        Protocol protocol = equations.Protocol;
        double accuracy = tolerance / equations.EnergyScale;
        double age = end * (1 + (protocol.Last.Gamma * protocol.Last.Gamma)) * equations.Rate;
        bool settles = protocol.Last.Temperature > problem.Mixture.DynamicalTemperature;
        bool expectsLongSteps = accuracy >= FinestAccuracyForLongSteps && (settles || age <= OldestAge);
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
            double next = Math.Min(Math.Min(1.1 * now, corner), end);
            double stride = strideShare * equations.ShortestTime(protocol.At((now + next) / 2));
            double added = Math.Max((next - now) / stride, next == corner ? 1 : 0);
            strides += added;
            double cells = run.Short.Cells + (CellsPerFold * Math.Log(strides / run.Strides));
            cells += isRough ? strides - run.Strides : 0;
            work += added * StrideWork(Math.Min(cells, ShortStepper.MostFineCells));
            now = next;
        }

        return work;
    }

    /// <summary>
    /// They start from t = 0, and again from each corner, where the cells of earlier times stay with them.
    /// </summary>
    private static double LongStepsWork(QuenchEquations equations, double accuracy, double end)
    {
        double folds = 0;
        foreach (Corner corner in equations.Protocol.Corners.TakeWhile(corner => corner.Time < end))
        {
            double length = Math.Min(equations.Protocol.NextCorner(corner.Time), end) - corner.Time;
            folds += Math.Log(1 + (length / equations.ShortestTime(corner)));
        }

        // The steps shorten as the fourth root of the accuracy, and the nodes and so their pairs grow as the eighth.
        double refinement = Math.Sqrt(Math.Max(1, UsualAccuracy / accuracy));

        // A second copy makes a short stride dearer than it makes a long one.
        return LongWork / equations.Copies * refinement * folds * folds * folds;
    }
}
