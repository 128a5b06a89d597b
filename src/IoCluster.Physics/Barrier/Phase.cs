using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Barrier;

/// <summary>An ordinary differential equation for a <see cref="Phase"/>.</summary>
internal interface IFlow
{
    Phase Velocity(Phase at);
}

/// <summary>The state of a flow: a number for each copy, and one more that is carried along.</summary>
internal readonly record struct Phase(double X1, double X2, double Carried = 0)
{
    public static Phase operator +(Phase a, Phase b) => new(a.X1 + b.X1, a.X2 + b.X2, a.Carried + b.Carried);

    public static Phase operator *(double factor, Phase a) => new(factor * a.X1, factor * a.X2, factor * a.Carried);

    /// <summary>
    /// One step of the classical Runge–Kutta rule. Unlike Euler's it pumps no energy into a fast rotation.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phase Advanced<TFlow>(TFlow flow, double step)
        where TFlow : IFlow
    {
        Phase k1 = flow.Velocity(this);
        Phase k2 = flow.Velocity(this + (step / 2 * k1));
        Phase k3 = flow.Velocity(this + (step / 2 * k2));
        Phase k4 = flow.Velocity(this + (step * k3));
        return this + (step / 6 * (k1 + (2 * (k2 + k3)) + k4));
    }
}
