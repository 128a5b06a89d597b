using System.Runtime.InteropServices;
using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>A quench as a run of the engine: its progress as one number, and its history as values.</summary>
internal static class QuenchValues
{
    /// <summary>
    /// Progress must rise with every saved state, but a stride need not advance the time. So progress has the number of
    /// strides in this many low bits, and the leading bits of the time above them. The bits of a positive double rise
    /// with its value, and those that are left resolve the time to 6·10⁻⁸ of itself.
    /// </summary>
    private const int StrideBits = 28;

    private const long MostStrides = (1L << StrideBits) - 1;

    /// <summary>A run that cannot go on meets every goal.</summary>
    public static long ProgressOf(QuenchRun run)
    {
        if (run.Failure is not null)
        {
            return Run.Whole;
        }

        long timeBits = BitConverter.DoubleToInt64Bits(run.Time) & ~MostStrides;
        return timeBits + Math.Min(run.Strides, MostStrides);
    }

    /// <summary>The least progress that shows that a run has reached this time: its bits, rounded up.</summary>
    public static long GoalOf(double time) => (BitConverter.DoubleToInt64Bits(time) + MostStrides) & ~MostStrides;

    /// <summary>The first value is the number of the history's bytes, and the others hold those bytes.</summary>
    public static double[] ValuesOf(QuenchHistory history)
    {
        byte[] bytes = history.ToBytes();
        int valuesNeeded = (bytes.Length + sizeof(double) - 1) / sizeof(double);
        double[] values = new double[1 + valuesNeeded];
        values[0] = bytes.Length;
        bytes.CopyTo(MemoryMarshal.AsBytes(values.AsSpan(1)));
        return values;
    }

    /// <summary>The history in these values, or null if they hold none.</summary>
    public static QuenchHistory? HistoryIn(double[] values)
    {
        double length = values.FirstOrDefault();
        double room = (values.Length - 1.0) * sizeof(double);
        bool fits = length > 0 && length <= room;
        if (!fits)
        {
            return null;
        }

        try
        {
            return QuenchHistory.FromBytes(MemoryMarshal.AsBytes(values.AsSpan(1))[..(int)length]);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
