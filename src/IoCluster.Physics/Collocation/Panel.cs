using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>The solution on one interval of time, and the signs of how well it is resolved there.</summary>
internal unsafe struct Panel
{
    /// <summary>G = C − q·1, with x from −1 at the start to 1 at the end.</summary>
    public Entries<Series> G;

    /// <summary>What has been read off the panels up to this one.</summary>
    public Findings Findings;

    public Panel* Previous;
    public Panel* Next;

    /// <summary>G and k at the nodes.</summary>
    public Cell* Cell;

    /// <summary>The past up to the end of this panel, once it has been accepted.</summary>
    public Cell* Past;

    public double Width;
    public int Index;

    /// <summary>The mean of k₁₁.</summary>
    public double KernelMean;

    /// <summary>A bound on the entries of G.</summary>
    public double Size;

    /// <summary>How far the entries of G move about their means.</summary>
    public double Spread;

    /// <summary>How far they move while the time doubles. Relative errors refer to this.</summary>
    public double Scale;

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

    /// <summary>Its share of the error that <see cref="Crossing.LocalError"/> last summed.</summary>
    public double Carried;

    public readonly double Start => Index * Width;

    public readonly double End => (Index + 1) * Width;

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
