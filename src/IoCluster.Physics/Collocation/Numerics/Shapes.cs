using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace IoCluster.Physics.Collocation;

/// <summary>Eight numbers that are worked on together: one register of AVX-512, two of AVX2 or four of NEON.</summary>
[InlineArray(Count)]
internal struct Lanes
{
    public const int Count = 8;

    private double _lane;
}

/// <summary>
/// A triple of entries: one on the diagonal, and two off it. For two copies that is all of C, or of K.
/// </summary>
internal struct Entries<T>
    where T : unmanaged
{
    public T E11;
    public T E12;
    public T E21;
}

/// <summary>A polynomial of degree 8 on a cell, as its values at the 9 Lobatto nodes.</summary>
[StructLayout(LayoutKind.Sequential, Size = Wide.Bytes)]
internal struct Samples
{
    public const int Count = 9;

    /// <summary>The values at the 8 nodes after the start. The last is the right end.</summary>
    public Lanes Nodes;

    /// <summary>The value at the left end.</summary>
    public double Start;
}

/// <summary>
/// A linear map from <see cref="Samples"/> to 8 numbers, by columns. The last column belongs to the start.
/// </summary>
[InlineArray(Samples.Count)]
internal struct Block
{
    private Lanes _column;
}

/// <summary>
/// Room for 16 numbers, which is the size of <see cref="Samples"/>, <see cref="Moments"/> and <see cref="Expansion"/>.
/// </summary>
[InlineArray(Count)]
internal struct Wide
{
    public const int Count = 16;
    public const int Bytes = Count * sizeof(double);

    private double _number;
}

/// <summary>The integrals ∫₀¹ f(x) Pⱼ(x) dx of a function on a cell against the Legendre polynomials.</summary>
internal struct Moments
{
    /// <summary>
    /// How many of the 16 places are used. With ten moments the error shows at the tightest tolerance, and with twelve
    /// it does not.
    /// </summary>
    public const int Count = 12;

    /// <summary>j = 0, 2, 4, …</summary>
    public Lanes Even;

    /// <summary>j = 1, 3, 5, …</summary>
    public Lanes Odd;
}

/// <summary>A polynomial on a panel, in the form in which it is read and continued. Here x runs from −1 to 1.</summary>
[StructLayout(LayoutKind.Sequential, Size = Wide.Bytes)]
internal struct Expansion
{
    public Series Series;
    public double AtEnd;
    public double SlopeAtEnd;
    public double CurvatureAtEnd;
    public double SlopeAtStart;
}
