using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The largest modulus of a mean, and the largest spread and tail, among the entries of a matrix on a panel.
/// </summary>
internal readonly record struct Extent(double Mean, double Spread, double Tail)
{
    /// <summary>The extent of one triple of entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe Extent(Entries<Expansion>* f)
        : this(
            Max(Math.Abs(f->E11.Series.Mean), Math.Abs(f->E12.Series.Mean), Math.Abs(f->E21.Series.Mean)),
            Max(f->E11.Series.Spread, f->E12.Series.Spread, f->E21.Series.Spread),
            Max(f->E11.Series.Tail, f->E12.Series.Tail, f->E21.Series.Tail))
    {
    }

    /// <summary>The extent of both sets of entries together.</summary>
    public Extent With(in Extent other) =>
        new(Math.Max(Mean, other.Mean), Math.Max(Spread, other.Spread), Math.Max(Tail, other.Tail));

    /// <summary>
    /// What is left of the error after it is integrated against a smooth function: the tail times the relative tail.
    /// Rounding noise is taken off the tail first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Blur(double noise, double noiseOfTail)
    {
        double tail = double.MaxNative(0, Tail - noiseOfTail);
        return tail * tail / (Spread + noise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Max(double a, double b, double c) => double.MaxNative(a, double.MaxNative(b, c));
}
