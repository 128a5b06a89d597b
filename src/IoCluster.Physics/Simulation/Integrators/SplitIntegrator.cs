using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Half the noise, a Runge–Kutta 4 step of the drift, half the noise. It shortens τ_α by about (μ dt)² near T_d.
/// Planted samples use it, since stored ones must go on along the trajectory that they began.
/// </summary>
internal sealed class SplitIntegrator(
    Hamiltonian hamiltonian, double temperature, double gamma, double timeStep) : IIntegrator
{
    private readonly Drift _drift = new(hamiltonian, temperature, gamma);
    private readonly Spins _kick = new(hamiltonian.N);

    /// <summary>
    /// Adding this much noise and scaling back to the sphere leaves an overlap of exp(−T dt/2), as half a step of free
    /// diffusion does. It is rounded to single precision, which hides the last bit of the system's exponential.
    /// </summary>
    private readonly float _noise =
        (float)Math.Sqrt(2 * Math.Exp(temperature * timeStep / 2) * Math.Sinh(temperature * timeStep / 2));

    public int AuditInterval => 8;

    /// <summary>
    /// The energy that it returns is the mean along the drift. Unlike the energy between steps, that has no error of
    /// order dt² in a harmonic well.
    /// </summary>
    public (double Energy, double Error) Advance(Spins spins, SeededRandom random, bool audit)
    {
        Diffuse(spins, random);
        (double Energy, double Error) result = _drift.Follow(spins, timeStep, audit);
        Diffuse(spins, random);
        return result;
    }

    private void Diffuse(Spins spins, SeededRandom random)
    {
        _kick.FillGaussian(random);
        AddScaled(spins.Both, _noise, _kick.Both);
        spins.Normalize();
    }
}
