using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>The solution on one interval of time, and the signs of how well it is resolved there.</summary>
internal unsafe struct Panel
{
    /// <summary>G = C − q·1, with x from −1 at the start to 1 at the end.</summary>
    public Entries<Series> G;

    public Panel* Previous;
    public double Start;
    public double Width;

    /// <summary>The mean of k₁₁.</summary>
    public double KernelMean;

    /// <summary>How far the entries of G move about their means.</summary>
    public double Spread;

    /// <summary>What rounding does to G here.</summary>
    public double Noise;

    /// <summary>The largest last coefficient of G or k, less the noise. The error within the panel is a fraction of it.</summary>
    public double Tail;

    /// <summary>
    /// The square of the relative tail. The error within a panel is orthogonal to smooth functions, so this, and not the tail
    /// itself, is the size of what it hands on to later times.
    /// </summary>
    public double Roughness;

    /// <summary>The relative error handed on by all panels up to this one.</summary>
    public double Drift;

    public readonly double End => Start + Width;

    public readonly double Time(double x) => Start + (Width * (1 + x) / 2);

    public readonly double Place(double time) => (2 * (time - Start) / Width) - 1;

    /// <summary>A bound on the distance of C from the limit, of which C₁₁ and C₁₂ each get all in the course of a swing.</summary>
    /// <param name="limit">The limit of G₁₁.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly double Envelope(double limit)
    {
        double diagonal = G.E11.AtEnd - limit;
        double cross = Math.Max(Math.Abs(G.E12.AtEnd), Math.Abs(G.E21.AtEnd));
        return Math.Sqrt((diagonal * diagonal) + (cross * cross));
    }
}
