using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>The largest mean, spread and tail among the entries of G on a panel, and the same for k.</summary>
internal readonly record struct Extent(double Mean, double Spread, double Tail, double KernelSpread, double KernelTail)
{
    /// <summary>That of one triple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe Extent(Entries<Expansion>* g, Entries<Expansion>* k)
        : this(
            Max(Math.Abs(g->E11.Series[0]), Math.Abs(g->E12.Series[0]), Math.Abs(g->E21.Series[0])),
            Max(g->E11.Series.Spread, g->E12.Series.Spread, g->E21.Series.Spread),
            Max(g->E11.Series.Tail, g->E12.Series.Tail, g->E21.Series.Tail),
            Max(k->E11.Series.Spread, k->E12.Series.Spread, k->E21.Series.Spread),
            Max(k->E11.Series.Tail, k->E12.Series.Tail, k->E21.Series.Tail))
    {
    }

    public Extent With(in Extent other) => new(
        Math.Max(Mean, other.Mean),
        Math.Max(Spread, other.Spread),
        Math.Max(Tail, other.Tail),
        Math.Max(KernelSpread, other.KernelSpread),
        Math.Max(KernelTail, other.KernelTail));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Max(double a, double b, double c) => double.MaxNative(a, double.MaxNative(b, c));
}
