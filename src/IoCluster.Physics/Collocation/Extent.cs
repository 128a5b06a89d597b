using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The largest modulus of a mean, and the largest spread and tail, among the entries of a matrix on a panel.
/// </summary>
internal readonly record struct Extent(double Mean, double Spread, double Tail)
{
    /// <summary>That of one triple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe Extent(Entries<Expansion>* f)
        : this(
            Max(Math.Abs(f->E11.Series[0]), Math.Abs(f->E12.Series[0]), Math.Abs(f->E21.Series[0])),
            Max(f->E11.Series.Spread, f->E12.Series.Spread, f->E21.Series.Spread),
            Max(f->E11.Series.Tail, f->E12.Series.Tail, f->E21.Series.Tail))
    {
    }

    public Extent With(in Extent other) =>
        new(Math.Max(Mean, other.Mean), Math.Max(Spread, other.Spread), Math.Max(Tail, other.Tail));

    /// <summary>
    /// What a smooth function sees of the error: the tail times the relative tail, both without the noise.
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
