using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The drift of two copies on their spheres. The dynamics is dσ/dt = A (h − μσ) + √(2T) η, with A = [[1, −γ], [γ, 1]]
/// and μ = h·σ/N + T(N−1)/N for each copy. Energies are per spin, and the mean of the two copies.
/// </summary>
internal sealed class Drift(Hamiltonian hamiltonian, double temperature, double gamma)
{
    private readonly int _n = hamiltonian.N;
    private readonly Field _field = new(hamiltonian);
    private readonly Spins _stage = new(hamiltonian.N), _push = new(hamiltonian.N), _sum = new(hamiltonian.N);

    /// <summary>What <see cref="Evaluate"/> found last.</summary>
    public Spins Velocity { get; } = new(hamiltonian.N);

    /// <summary>
    /// Sets the velocity to A (h − μσ), projected on the spheres. Returns the energy and its rate of change.
    /// </summary>
    public (double Energy, double Rate) Evaluate(Spins spins)
    {
        hamiltonian.Evaluate(spins, _field);
        Span<double> squares = stackalloc double[2];
        double power = 0;
        for (int copy = 0; copy < 2; copy++)
        {
            squares[copy] = Dot(spins[copy], spins[copy]);
            double mu = (_field.Virial(copy) + (temperature * (_n - 1))) / squares[copy];
            Combine(_push[copy], 1, _field.Force[copy], -mu, spins[copy]);
        }

        Combine(Velocity.First, 1, _push.First, -gamma, _push.Second);
        Combine(Velocity.Second, gamma, _push.First, 1, _push.Second);
        for (int copy = 0; copy < 2; copy++)
        {
            Span<float> velocity = Velocity[copy];
            Combine(velocity, 1, velocity, -Dot(velocity, spins[copy]) / squares[copy], spins[copy]);
            power += Dot(_field.Force[copy], velocity);
        }

        return (_field.EnergyPerSpin, -power / (2 * _n));
    }

    /// <summary>A Runge–Kutta 4 step without noise.</summary>
    /// <param name="spins">The state, which is moved.</param>
    /// <param name="timeStep">The length of the step.</param>
    /// <param name="audit">Whether to spend a fifth evaluation of the force on the step's error in energy.</param>
    /// <returns>
    /// The mean energy along the step and, if audited, the change in energy that the work done does not account for.
    /// </returns>
    public (double Energy, double Error) Follow(Spins spins, double timeStep, bool audit)
    {
        (double e1, double w1) = Evaluate(spins);
        Velocity.Both.CopyTo(_sum.Both);
        (double e2, double w2) = Stage(spins, timeStep / 2, 2);
        (double e3, double w3) = Stage(spins, timeStep / 2, 2);
        (double e4, double w4) = Stage(spins, timeStep, 1);
        Combine(spins.Both, 1, spins.Both, timeStep / 6, _sum.Both);
        spins.Normalize();
        double work = timeStep * (w1 + (2 * w2) + (2 * w3) + w4) / 6;
        double error = audit ? Evaluate(spins).Energy - e1 - work : 0;
        return ((e1 + (2 * e2) + (2 * e3) + e4) / 6, error);
    }

    private (double Energy, double Rate) Stage(Spins spins, double advance, double weight)
    {
        Combine(_stage.Both, 1, spins.Both, advance, Velocity.Both);
        (double Energy, double Rate) result = Evaluate(_stage);
        Combine(_sum.Both, 1, _sum.Both, weight, Velocity.Both);
        return result;
    }
}
