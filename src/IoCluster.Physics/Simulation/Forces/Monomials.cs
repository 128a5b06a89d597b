namespace IoCluster.Physics.Simulation;

/// <summary>For both copies, the monomials q of one degree, and the derivatives g of −H with respect to them.</summary>
internal readonly unsafe struct Monomials(float* start, long stride)
{
    /// <summary>Q1, Q2, G1 and G2 lie one after the other, a stride apart.</summary>
    public const int Arrays = 4;

    public float* Q1 => start;

    public float* Q2 => start + stride;

    public float* G1 => start + (2 * stride);

    public float* G2 => start + (3 * stride);

    /// <summary>The same arrays, from an index on.</summary>
    public Monomials From(long index) => new(start + index, stride);
}
