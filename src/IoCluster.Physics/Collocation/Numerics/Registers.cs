using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// One of the processor's registers of doubles. The loops are written once for it, and go through <see cref="Lanes"/>
/// a register at a time. Each lane sees the same operations in the same order whatever the width, so the results are
/// the same to the last bit on every processor with a fused multiply-add.
/// </summary>
internal interface IRegister<T>
    where T : unmanaged, IRegister<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a·b + c.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);
}

/// <summary>AVX-512.</summary>
internal readonly struct WideRegister(Vector512<double> values) : IRegister<WideRegister>
{
    private readonly Vector512<double> _values = values;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator WideRegister(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideRegister operator +(WideRegister a, WideRegister b) => new(a._values + b._values);

    [MethodImpl(AggressiveInlining)]
    public static WideRegister operator -(WideRegister a, WideRegister b) => new(a._values - b._values);

    [MethodImpl(AggressiveInlining)]
    public static WideRegister operator *(WideRegister a, WideRegister b) => new(a._values * b._values);

    [MethodImpl(AggressiveInlining)]
    public static WideRegister operator /(WideRegister a, WideRegister b) => new(a._values / b._values);

    [MethodImpl(AggressiveInlining)]
    public static WideRegister MultiplyAdd(WideRegister a, WideRegister b, WideRegister c) =>
        new(Vector512.MultiplyAddEstimate(a._values, b._values, c._values));
}

/// <summary>AVX2, NEON or SSE, whichever the processor has.</summary>
internal readonly struct VectorRegister(Vector<double> values) : IRegister<VectorRegister>
{
    private readonly Vector<double> _values = values;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator VectorRegister(double value) => new(new Vector<double>(value));

    [MethodImpl(AggressiveInlining)]
    public static VectorRegister operator +(VectorRegister a, VectorRegister b) => new(a._values + b._values);

    [MethodImpl(AggressiveInlining)]
    public static VectorRegister operator -(VectorRegister a, VectorRegister b) => new(a._values - b._values);

    [MethodImpl(AggressiveInlining)]
    public static VectorRegister operator *(VectorRegister a, VectorRegister b) => new(a._values * b._values);

    [MethodImpl(AggressiveInlining)]
    public static VectorRegister operator /(VectorRegister a, VectorRegister b) => new(a._values / b._values);

    [MethodImpl(AggressiveInlining)]
    public static VectorRegister MultiplyAdd(VectorRegister a, VectorRegister b, VectorRegister c) =>
        new(Vector.MultiplyAddEstimate(a._values, b._values, c._values));
}

/// <summary>No vector instructions.</summary>
internal readonly struct ScalarRegister(double value) : IRegister<ScalarRegister>
{
    private readonly double _value = value;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator ScalarRegister(double value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarRegister operator +(ScalarRegister a, ScalarRegister b) => a._value + b._value;

    [MethodImpl(AggressiveInlining)]
    public static ScalarRegister operator -(ScalarRegister a, ScalarRegister b) => a._value - b._value;

    [MethodImpl(AggressiveInlining)]
    public static ScalarRegister operator *(ScalarRegister a, ScalarRegister b) => a._value * b._value;

    [MethodImpl(AggressiveInlining)]
    public static ScalarRegister operator /(ScalarRegister a, ScalarRegister b) => a._value / b._value;

    [MethodImpl(AggressiveInlining)]
    public static ScalarRegister MultiplyAdd(ScalarRegister a, ScalarRegister b, ScalarRegister c) =>
        double.MultiplyAddEstimate(a._value, b._value, c._value);
}
