using System.Runtime.CompilerServices;

namespace IoCluster.Physics;

/// <summary>A 2×2 matrix, with a row and a column for each copy.</summary>
internal readonly record struct Matrix2(double M11, double M12, double M21, double M22)
{
    public static Matrix2 Identity => new(1, 0, 0, 1);

    public Matrix2 Transposed => new(M11, M21, M12, M22);

    /// <summary>The matrix without its off-diagonal entries.</summary>
    public Matrix2 Diagonal => new(M11, 0, 0, M22);

    public Matrix2 Inverse => 1 / ((M11 * M22) - (M12 * M21)) * new Matrix2(M22, -M12, -M21, M11);

    /// <summary>The largest modulus of an entry, or NaN if one is NaN.</summary>
    public double Size => Math.Max(Math.Max(Math.Abs(M11), Math.Abs(M12)), Math.Max(Math.Abs(M21), Math.Abs(M22)));

    /// <summary>A = 1 + Γ.</summary>
    public static Matrix2 Mobility(double gamma) => new(1, -gamma, gamma, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2 operator +(Matrix2 a, Matrix2 b) =>
        new(a.M11 + b.M11, a.M12 + b.M12, a.M21 + b.M21, a.M22 + b.M22);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2 operator -(Matrix2 a, Matrix2 b) =>
        new(a.M11 - b.M11, a.M12 - b.M12, a.M21 - b.M21, a.M22 - b.M22);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2 operator *(double x, Matrix2 a) => new(x * a.M11, x * a.M12, x * a.M21, x * a.M22);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2 operator *(Matrix2 a, Matrix2 b) => new(
        (a.M11 * b.M11) + (a.M12 * b.M21),
        (a.M11 * b.M12) + (a.M12 * b.M22),
        (a.M21 * b.M11) + (a.M22 * b.M21),
        (a.M21 * b.M12) + (a.M22 * b.M22));

    /// <summary>The entrywise product a ∘ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2 Entrywise(Matrix2 a, Matrix2 b) =>
        new(a.M11 * b.M11, a.M12 * b.M12, a.M21 * b.M21, a.M22 * b.M22);

    /// <summary>The default text of a record would print the inverse, and the inverse of that, without end.</summary>
    public override string ToString() => FormattableString.Invariant($"[[{M11}, {M12}], [{M21}, {M22}]]");
}
