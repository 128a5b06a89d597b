using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>The solution on one interval of time, and the signs of how well it is resolved there.</summary>
internal unsafe struct Panel
{
    /// <summary>While the time doubles, t^−0.395 moves by this share of its mean.</summary>
    public const double PowerLawShare = 0.3;

    /// <summary>G = C − q·1, as it is read: the mean of its diagonal, G₁₂ and G₂₁.</summary>
    public Entries<Expansion> G;

    /// <summary>k, in the same form.</summary>
    public Entries<Expansion> Kernel;

    /// <summary>All the triples of G.</summary>
    public Entries<Expansion>* Triples;

    /// <summary>The extent of all entries of G, and of all entries of k.</summary>
    public Extent Extent, KernelExtent;

    /// <summary>
    /// The extent of that term of a mixture's k which is resolved worst. It may be too small to show in the sum.
    /// </summary>
    public Extent TermExtent;

    /// <summary>
    /// At the end, the size of what G has beside the mean of its diagonal. For two copies that is C₁₂.
    /// </summary>
    public double Aside;

    /// <summary>dk₁₁/dG₁₁ at the end.</summary>
    public double KernelSlope;

    /// <summary>What has been read off the panels up to this one.</summary>
    public Findings Findings;

    public Panel* Previous;
    public Panel* Next;

    /// <summary>G and k at the nodes.</summary>
    public Cell* Cell;

    /// <summary>The past up to the end of this panel, once it has been accepted.</summary>
    public Cell* Past;

    public double Width;

    /// <summary>The panel begins at this many times its width.</summary>
    public int Index;

    /// <summary>A bound on the entries of G.</summary>
    public double Size;

    /// <summary>How far the entries of G move about their means.</summary>
    public double Spread;

    /// <summary>How far they move while the time doubles. Relative errors refer to this.</summary>
    public double Scale;

    /// <summary>How far G gives way to a force, per unit of that force.</summary>
    public double Give;

    /// <summary>What rounding does to G here.</summary>
    public double Noise;

    /// <summary>
    /// The largest last coefficient of G or k, less the noise. It bounds the error within the panel.
    /// </summary>
    public double Tail;

    /// <summary>
    /// The square of the relative tail. The error within a panel is orthogonal to smooth functions, so this, and not
    /// the tail itself, is the size of what it hands on to later times.
    /// </summary>
    public double Roughness;

    /// <summary>The relative error handed on by all panels up to this one.</summary>
    public double Drift;

    /// <summary>The sum of <see cref="Swing.Detuning"/> over all panels up to this one.</summary>
    public double Detuning;

    /// <summary>Its share of the error that <see cref="Crossing.LocalError"/> last summed.</summary>
    public double Carried;

    public readonly double Start => Index * Width;

    public readonly double End => (Index + 1) * Width;

    /// <summary>The time at a place x, which runs from −1 to 1 over the panel.</summary>
    public readonly double Time(double x) => Start + (Width * (1 + x) / 2);

    public readonly double Place(double time) => (2 * (time - Start) / Width) - 1;

    /// <summary>
    /// Whether the panel begins a tenth later than this time. C must stay quiet for that long to count as quiet, since
    /// a swing and a slow decay can cancel for a moment.
    /// </summary>
    public readonly bool IsWellAfter(double time) => Start > 1.1 * time;

    /// <summary>
    /// Works out the signs of its quality from its expansions and the error that Newton's method has left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assess(in ReducedEquation equation, double newtonError, double floor)
    {
        double mean = G.E11.Series.Mean;
        Spread = Extent.Spread;
        Size = Extent.Mean + Spread;

        // A power law moves by a fixed share of its distance from the shift, and a late decay by a share of that from
        // the limit. At a second bottleneck, or in a logarithmic decay, G moves less than either, and its pace counts.
        double distance = double.MinNative(Math.Abs(mean), Math.Abs(mean + equation.Shift - equation.Plateau));

        // This is |dG/d ln t| at the end, if G crosses its whole range within the panel.
        double pace = 2 * Spread * (Index + 1);
        double motion = double.MinNative(Size, pace / PowerLawShare);
        Give = Accuracy.Give(equation, G.E11.AtEnd, Kernel.E11.AtEnd, KernelSlope, motion);
        Noise = Accuracy.Noise(equation, Width, Index, Size, Give) + floor;
        Scale = double.MaxNative(Spread, double.MinNative(PowerLawShare * distance, pace)) + Noise;

        // k acts on the whole drop of G. It can be small and yet steep, so its tail is also set against its own spread.
        double drop = 1 - equation.Shift - double.MinNative(0, G.E11.AtEnd);
        double tail = double.MaxNative(0, Extent.Tail - Noise);
        double kernelNoise = equation.P * Noise;
        double kernelTail = double.MaxNative(0, KernelExtent.Tail - kernelNoise);
        double blur = double.MaxNative(KernelExtent.Blur(Noise, kernelNoise), TermExtent.Blur(Noise, kernelNoise));
        double kernelSquare = blur * drop * (Spread + Noise);
        Tail = double.MaxNative(tail, kernelTail * drop);
        Roughness = double.MaxNative(tail * tail, kernelSquare) / (Scale * Scale * Math.Max(1, Index));

        // These two add up over all the panels so far.
        double unconverged = double.MaxNative(0, newtonError - Noise) / Scale;
        Drift = Previous->Drift + (Accuracy.DriftPerRoughness * Roughness) + unconverged;
        Detuning = Previous->Detuning + Swing.Detuning(equation, Width, End);
    }

    /// <summary>
    /// The amplitude of what is left of the decay at the panel's end. In the course of a swing it passes to and fro
    /// between C₁₁ and the cross correlations, so it bounds the distance of either from its limit.
    /// </summary>
    /// <param name="limit">The limit of G₁₁.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly double Envelope(double limit)
    {
        double diagonal = G.E11.AtEnd - limit;
        return Math.Sqrt((diagonal * diagonal) + (Aside * Aside));
    }
}
