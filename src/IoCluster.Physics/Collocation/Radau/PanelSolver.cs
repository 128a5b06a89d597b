using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Solves the equation on one panel, given the past. It hides from the march which registers and which number of
/// copies its <see cref="RadauSolver{T, TCopies}"/> was compiled for.
/// </summary>
internal abstract unsafe class PanelSolver
{
    /// <summary>The terms of the series that guesses the first panel.</summary>
    public const int GuessOrder = 7;

    /// <summary>Holds the cells and panels of one solution.</summary>
    public Arena Arena { get; } = new();

    /// <summary>The pairs of cells summed so far, which is a measure of the work done.</summary>
    public abstract long Pairs { get; }

    /// <summary>The solver for the widest registers that this processor runs well.</summary>
    public static PanelSolver Create(int copies = 2)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return Create<WideRegister>(copies);
        }

        return Vector.IsHardwareAccelerated ? Create<VectorRegister>(copies) : Create<ScalarRegister>(copies);
    }

    public static PanelSolver Create<T>(int copies = 2)
        where T : unmanaged, IRegister<T>
    {
        var scratch = new Arena();
        return copies == 2
            ? new RadauSolver<T, Pair<T>>(new Pair<T>(scratch), scratch)
            : new RadauSolver<T, Group<T>>(new Group<T>(copies, scratch), scratch);
    }

    /// <summary>
    /// The size of a correction, from its squares at the 8 nodes. A correction grows from the start of the panel to
    /// its end, where it is about √2 times its root mean square.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static double SizeOfCorrection(Lanes* squares)
    {
        var s = (double*)squares;
        return Math.Sqrt((s[0] + s[1] + (s[2] + s[3]) + (s[4] + s[5] + (s[6] + s[7]))) / 4);
    }

    /// <summary>A cell before the first, which ends on G(0) and k(0).</summary>
    public abstract Cell* Origin(in ReducedEquation equation);

    /// <summary>Fills in the cell and the expansions of a panel that knows its place and the one before it.</summary>
    /// <returns>The error that Newton's method has left, which is within the target, or NaN if it failed.</returns>
    public abstract double Solve(in ReducedEquation equation, Panel* panel, double target);
}
