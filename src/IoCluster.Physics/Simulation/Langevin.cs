using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The dynamics of two copies on their spheres: dσ/dt = A (h − μσ) + √(2T) η, with A = [[1, −γ], [γ, 1]] and
/// μ = h·σ/N + T(N−1)/N for each copy. Energies are per spin, and the mean of the two copies.
/// </summary>
internal sealed class Langevin(Couplings couplings, double temperature, double gamma, double timeStep)
{
    private readonly int _n = couplings.N;
    private readonly Spins _stage = new(couplings.N), _force = new(couplings.N), _push = new(couplings.N);
    private readonly Spins _velocity = new(couplings.N), _sum = new(couplings.N);

    /// <summary>
    /// Adding this much noise and scaling back to the sphere leaves an overlap of exp(−T dt/2), as half a step of free
    /// diffusion does. It is rounded to single precision, which hides the last bit of the system's exponential.
    /// </summary>
    private readonly float _noise =
        (float)Math.Sqrt(2 * Math.Exp(temperature * timeStep / 2) * Math.Sinh(temperature * timeStep / 2));

    /// <summary>Half the noise, a Runge–Kutta 4 step of the drift, half the noise.</summary>
    /// <param name="spins">The state, which is moved.</param>
    /// <param name="random">The source of the noise.</param>
    /// <param name="audit">Whether to spend a fifth evaluation of the force on the step's error in energy.</param>
    /// <returns>
    /// The mean energy along the drift, which unlike that between steps has no error of order dt² in a harmonic well; and,
    /// if audited, the change in energy that the work done along the drift does not account for.
    /// </returns>
    public (double Energy, double Error) Step(Spins spins, SeededRandom random, bool audit)
    {
        Diffuse(spins, random);

        (double e1, double w1) = Velocity(spins);
        _velocity.Both.CopyTo(_sum.Both);
        (double e2, double w2) = Stage(spins, timeStep / 2, 2);
        (double e3, double w3) = Stage(spins, timeStep / 2, 2);
        (double e4, double w4) = Stage(spins, timeStep, 1);
        Combine(spins.Both, 1, spins.Both, timeStep / 6, _sum.Both);
        spins.Normalize();
        double error = audit ? Velocity(spins).Energy - e1 - (timeStep * (w1 + (2 * w2) + (2 * w3) + w4) / 6) : 0;

        Diffuse(spins, random);
        return ((e1 + (2 * e2) + (2 * e3) + e4) / 6, error);
    }

    private void Diffuse(Spins spins, SeededRandom random)
    {
        _push.FillGaussian(random);
        Combine(spins.Both, 1, spins.Both, _noise, _push.Both);
        spins.Normalize();
    }

    private (double Energy, double Rate) Stage(Spins spins, double advance, double weight)
    {
        Combine(_stage.Both, 1, spins.Both, advance, _velocity.Both);
        (double Energy, double Rate) result = Velocity(_stage);
        Combine(_sum.Both, 1, _sum.Both, weight, _velocity.Both);
        return result;
    }

    /// <summary>Sets the velocity to A (h − μσ), projected on the spheres. Returns the energy and its rate of change.</summary>
    private (double Energy, double Rate) Velocity(Spins spins)
    {
        couplings.Force(spins, _force);
        Span<double> squares = stackalloc double[2];
        double virial = 0, power = 0;
        for (int copy = 0; copy < 2; copy++)
        {
            double radial = Dot(_force[copy], spins[copy]);
            squares[copy] = Dot(spins[copy], spins[copy]);
            double mu = (radial + (temperature * (_n - 1))) / squares[copy];
            Combine(_push[copy], 1, _force[copy], -mu, spins[copy]);
            virial += radial;
        }

        Combine(_velocity.First, 1, _push.First, -gamma, _push.Second);
        Combine(_velocity.Second, gamma, _push.First, 1, _push.Second);
        for (int copy = 0; copy < 2; copy++)
        {
            Combine(_velocity[copy], 1, _velocity[copy], -Dot(_velocity[copy], spins[copy]) / squares[copy], spins[copy]);
            power += Dot(_force[copy], _velocity[copy]);
        }

        // H is homogeneous of degree p, so h·σ = −p H.
        return (-virial / (2 * couplings.P * _n), -power / (2 * _n));
    }
}
