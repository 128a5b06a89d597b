using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>Room for all the places x at which a <see cref="Series"/> crosses a level, and for one more.</summary>
[InlineArray(Series.Length)]
internal struct Places
{
    private double _place;
}

/// <summary>A polynomial Σ cⱼ Pⱼ(x) of degree up to 8 on −1 ≤ x ≤ 1, by its Legendre coefficients.</summary>
[InlineArray(Length)]
internal struct Series
{
    public const int Length = Tables.Degree + 1;

    private double _coefficient;

    public readonly double Mean
    {
        [MethodImpl(AggressiveInlining)]
        get => this[0];
    }

    /// <summary>The polynomial stays within this of its mean, since |Pⱼ| ≤ 1.</summary>
    public readonly double Spread
    {
        [MethodImpl(AggressiveInlining)]
        get => Math.Abs(this[1]) + Math.Abs(this[2]) + (Math.Abs(this[3]) + Math.Abs(this[4]))
            + (Math.Abs(this[5]) + Math.Abs(this[6]) + (Math.Abs(this[7]) + Math.Abs(this[8])));
    }

    /// <summary>
    /// The size of the last coefficient. The one before stands in where that vanishes by chance: on a panel as wide as
    /// all the time before it, each is about a sixth of the one before.
    /// </summary>
    public readonly double Tail
    {
        [MethodImpl(AggressiveInlining)]
        get => double.MaxNative(Math.Abs(this[8]), Math.Abs(this[7]) * 0.1);
    }

    [MethodImpl(AggressiveOptimization)]
    public readonly double At(double x)
    {
        // Clenshaw's sum, from (n + 1) Pₙ₊₁ = (2n + 1) x Pₙ − n Pₙ₋₁.
        double sum = this[8];
        double after = 0;
        Descend(7, this[7], x, ref sum, ref after);
        Descend(6, this[6], x, ref sum, ref after);
        Descend(5, this[5], x, ref sum, ref after);
        Descend(4, this[4], x, ref sum, ref after);
        Descend(3, this[3], x, ref sum, ref after);
        Descend(2, this[2], x, ref sum, ref after);
        Descend(1, this[1], x, ref sum, ref after);
        Descend(0, this[0], x, ref sum, ref after);
        return sum;
    }

    [MethodImpl(AggressiveOptimization)]
    public readonly Series Derivative()
    {
        // Pₙ′ = (2n − 1) Pₙ₋₁ + (2n − 5) Pₙ₋₃ + …
        Series derivative = default;
        double sum = 0;
        double other = 0;
        for (int n = Tables.Degree; n > 0; n--)
        {
            double next = other + this[n];
            other = sum;
            sum = next;
            derivative[n - 1] = ((2 * n) - 1) * sum;
        }

        return derivative;
    }

    /// <summary>
    /// Every x at which the polynomial passes from above the level to not above it or back, in rising order. None is
    /// missed, however close two are: between two turning points, found in the same way, there can be only one.
    /// </summary>
    /// <returns>
    /// How many were written to <paramref name="crossings"/>, which has room for <see cref="Length"/>.
    /// </returns>
    [MethodImpl(AggressiveOptimization)]
    public readonly int Crossings(double level, Span<double> crossings)
    {
        double spread = Spread;
        bool canReach = spread > 0 && Math.Abs(Mean - level) <= spread;
        if (!canReach)
        {
            return 0;
        }

        Series slope = Derivative();
        Places turns = default;
        int turnCount = slope.Crossings(0, turns);
        turns[turnCount] = 1;
        int count = 0;
        double from = -1;
        double before = At(-1) - level;
        for (int i = 0; i <= turnCount; i++)
        {
            double after = At(turns[i]) - level;
            if ((before > 0) != (after > 0))
            {
                crossings[count++] = Root(slope, level, from, turns[i], before, after);
            }

            from = turns[i];
            before = after;
        }

        return count;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Descend(int n, double coefficient, double x, ref double sum, ref double after)
    {
        double rest = coefficient - ((n + 1.0) / (n + 2) * after);
        after = sum;
        sum = double.MultiplyAddEstimate((n + n + 1.0) / (n + 1) * x, sum, rest);
    }

    /// <summary>Newton's method on a monotonic stretch, with a bisection whenever it would leave the bracket.</summary>
    [MethodImpl(AggressiveOptimization)]
    private readonly double Root(in Series slope, double level, double low, double high, double atLow, double atHigh)
    {
        // Bisection alone would end within this many steps.
        const int MostSteps = 60;
        double x = low + ((high - low) * atLow / (atLow - atHigh));
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            double value = At(x) - level;
            double step = value / slope.At(x);
            bool isBeforeRoot = (value > 0) == (atLow > 0);
            low = isBeforeRoot ? x : low;
            high = isBeforeRoot ? high : x;
            bool inside = x - step >= low && x - step <= high;
            x = inside ? x - step : (low + high) / 2;

            // The error after a Newton step is about the square of the step.
            bool isExact = inside ? Math.Abs(step) < 1e-8 : high - low < 1e-15;
            if (isExact)
            {
                break;
            }
        }

        return x;
    }
}
