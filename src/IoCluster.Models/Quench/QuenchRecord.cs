using System.Runtime.InteropServices;
using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>A quench as a run of the engine: its progress as one number, and its history as values.</summary>
internal static class QuenchRecord
{
    /// <summary>
    /// Progress must rise with every saved state, and the time does not. So the strides fill this many low bits, below
    /// the leading bits of the time. Those rise with the time, and resolve it to 6·10⁻⁸ of itself.
    /// </summary>
    private const int StrideBits = 28;

    private const long MostStrides = (1L << StrideBits) - 1;

    /// <summary>A run that cannot go on meets every goal.</summary>
    public static long ProgressOf(QuenchRun run) => run.Failure is null
        ? (BitConverter.DoubleToInt64Bits(run.Time) & ~MostStrides) + Math.Min(run.Strides, MostStrides)
        : Run.Whole;

    /// <summary>The least progress that only a run has which has reached this time.</summary>
    public static long GoalOf(double time) => (BitConverter.DoubleToInt64Bits(time) + MostStrides) & ~MostStrides;

    /// <summary>The first value is the number of the history's bytes, and the others hold those bytes.</summary>
    public static double[] ValuesOf(QuenchHistory history)
    {
        byte[] bytes = history.ToBytes();
        double[] values = new double[1 + ((bytes.Length + sizeof(double) - 1) / sizeof(double))];
        values[0] = bytes.Length;
        bytes.CopyTo(MemoryMarshal.AsBytes(values.AsSpan(1)));
        return values;
    }

    /// <summary>The history in these values, or null if they hold none.</summary>
    public static QuenchHistory? HistoryIn(double[] values)
    {
        if (values is not [var length and > 0, ..] || length > (values.Length - 1.0) * sizeof(double))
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
