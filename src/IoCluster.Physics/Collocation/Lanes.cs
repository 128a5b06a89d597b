using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>Eight numbers that are worked on together: one AVX-512 register, two of AVX2 or four of NEON.</summary>
internal readonly struct Lanes(Vector512<double> values)
{
    public const int Count = 8;

    private readonly Vector512<double> _values = values;

    public double this[int lane] => _values.GetElement(lane);

    public double Last => _values.GetElement(Count - 1);

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Lanes(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator +(Lanes a, Lanes b) => new(a._values + b._values);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator -(Lanes a, Lanes b) => new(a._values - b._values);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator *(Lanes a, Lanes b) => new(a._values * b._values);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator /(Lanes a, Lanes b) => new(a._values / b._values);

    /// <summary>a·b + c.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lanes MultiplyAdd(Lanes a, Lanes b, Lanes c) => new(Vector512.MultiplyAddEstimate(a._values, b._values, c._values));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Max(Lanes a, Lanes b) => new(Vector512.MaxNative(a._values, b._values));

    public static Lanes From(Func<int, double> value) => new(Vector512.Create([.. Enumerable.Range(0, Count).Select(value)]));

    [MethodImpl(AggressiveInlining)]
    public Lanes Abs() => new(Vector512.Abs(_values));

    [MethodImpl(AggressiveInlining)]
    public double Sum()
    {
        Vector256<double> four = _values.GetLower() + _values.GetUpper();
        Vector128<double> two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    [MethodImpl(AggressiveInlining)]
    public double Max()
    {
        var four = Vector256.MaxNative(_values.GetLower(), _values.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }
}
