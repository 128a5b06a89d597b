using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>The three independent entries of a 2×2 matrix whose diagonal entries are equal, as those of C and K are.</summary>
internal struct Entries<T>
    where T : unmanaged
{
    public T E11;
    public T E12;
    public T E21;
}

/// <summary>A polynomial of degree 8 on a cell, as its values at the 9 Lobatto nodes.</summary>
internal struct Samples
{
    /// <summary>The values at the 8 nodes after the start. The last is the right end.</summary>
    public Lanes Nodes;

    /// <summary>The value at the left end.</summary>
    public double Start;
}

/// <summary>A linear map from <see cref="Samples"/> to 8 numbers, by columns. The last column belongs to the start.</summary>
[InlineArray(Columns)]
internal struct Block
{
    public const int Columns = 9;

    private Lanes _column;
}

/// <summary>The integrals ∫₀¹ f(x) Pⱼ(x) dx of a function on a cell against the Legendre polynomials up to degree 15.</summary>
internal struct Moments
{
    public const int Count = 16;

    /// <summary>j = 0, 2, …, 14.</summary>
    public Lanes Even;

    /// <summary>j = 1, 3, …, 15.</summary>
    public Lanes Odd;
}

/// <summary>
/// What a function f on one cell does to a polynomial g on another: the tested convolution ∫ f(x) g(y) over the lower
/// triangle x + y ≤ 1, which falls in one cell of time, and over the upper one, which falls in the next.
/// </summary>
internal struct Response
{
    public Entries<Block> Lower;
    public Entries<Block> Upper;
}
