using IoCluster.Physics.Collocation;

namespace IoCluster.Physics;

/// <summary>
/// Solves the dynamics of two or more spherical p-spin copies at infinite N, which push each other sideways with
/// strength γ. It uses adaptive collocation.
/// </summary>
/// <remarks>
/// An instance keeps its scratch memory, so use one for many points, and one for each thread. No result depends on what
/// it solved before.
/// </remarks>
/// <param name="options">What to find and how well, or null for the defaults.</param>
public sealed class PSpinSolver(PSpinOptions? options = null)
{
    /// <summary>
    /// One for each number of copies. It is made at its first solve, so that one never used costs nothing.
    /// </summary>
    private readonly March?[] _marches = new March?[Coupling.MostCopies + 1];

    /// <summary>What it finds, and how well.</summary>
    public PSpinOptions Options { get; } = options ?? new PSpinOptions();

    /// <summary>
    /// The relaxation times at one point. A point that cannot be finished gets a status that says so.
    /// </summary>
    /// <param name="model">f(q).</param>
    /// <param name="temperature">T, from 0.01 to 1000.</param>
    /// <param name="gamma">γ, from −10⁶ to 10⁶.</param>
    /// <param name="copies">The number of copies, from 2 to 8. Every two of them are coupled with γ.</param>
    /// <param name="cancellation">Stops a long solve with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentOutOfRangeException">A coordinate is outside its range.</exception>
    public PSpinResult Solve(
        Mixture model, double temperature, double gamma, int copies = 2, CancellationToken cancellation = default) =>
        Solve(model, temperature, gamma, copies, Pulse(cancellation));

    /// <summary>The same for two copies of the pure model with this p.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A coordinate is outside its range.</exception>
    public PSpinResult Solve(int p, double temperature, double gamma, CancellationToken cancellation = default) =>
        Solve(Mixture.Pure(p), temperature, gamma, copies: 2, cancellation);

    /// <summary>The correlations at one point, as functions of time.</summary>
    /// <param name="model">f(q).</param>
    /// <param name="temperature">T, from 0.01 to 1000.</param>
    /// <param name="gamma">γ, from −10⁶ to 10⁶.</param>
    /// <param name="times">
    /// The times, in any order. At one that is negative, or beyond the time limit or the work limit, the values are
    /// NaN. With null the solver picks rising, positive times that cover the decay and suit a logarithmic axis.
    /// </param>
    /// <param name="copies">The number of copies, from 2 to 8.</param>
    /// <param name="cancellation">Stops a long solve with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentOutOfRangeException">A coordinate is outside its range.</exception>
    public IReadOnlyList<Correlation> Curves(
        Mixture model,
        double temperature,
        double gamma,
        IReadOnlyList<double>? times = null,
        int copies = 2,
        CancellationToken cancellation = default)
    {
        ReducedEquation equation = Equation(model, temperature, gamma, copies);
        var tracer = new CurveTracer(MarchOf(copies), equation, Options, Pulse(cancellation));
        IReadOnlyList<Correlation> curve = times is null ? tracer.Whole() : tracer.At(times);
        GC.KeepAlive(_marches);
        return curve;
    }

    /// <summary>The same for two copies of the pure model with this p.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A coordinate is outside its range.</exception>
    public IReadOnlyList<Correlation> Curves(
        int p,
        double temperature,
        double gamma,
        IReadOnlyList<double>? times = null,
        CancellationToken cancellation = default) =>
        Curves(Mixture.Pure(p), temperature, gamma, times, copies: 2, cancellation);

    /// <summary>Solves a point, and calls <paramref name="pulse"/> many times a second if that takes long.</summary>
    internal PSpinResult Solve(Mixture model, double temperature, double gamma, int copies, Action? pulse)
    {
        ReducedEquation equation = Equation(model, temperature, gamma, copies);
        PSpinResult result = Relaxation.Solve(MarchOf(copies), equation, Options, pulse);

        // The panels are reached by pointers, which do not keep their owner's memory alive.
        GC.KeepAlive(_marches);
        return result;
    }

    private static ReducedEquation Equation(Mixture model, double temperature, double gamma, int copies)
    {
        ArgumentNullException.ThrowIfNull(model);
        PSpinOptions.InRange(temperature, 0.01, 1000, nameof(temperature));
        PSpinOptions.InRange(gamma, -1e6, 1e6, nameof(gamma));
        PSpinOptions.InRange(copies, 2, Coupling.MostCopies, nameof(copies));
        return new ReducedEquation(model, temperature, gamma, copies);
    }

    private static Action? Pulse(CancellationToken cancellation) =>
        cancellation.CanBeCanceled ? cancellation.ThrowIfCancellationRequested : null;

    private March MarchOf(int copies) => _marches[copies] ??= new March(PanelSolver.Create(copies));
}
