using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Moves the spins on every rung of a ladder by one trajectory of Newton's dynamics on the sphere, which Metropolis'
/// rule then accepts or refuses. That leaves the Boltzmann distribution exactly as it is, whatever the step. The two
/// copies share the passes over the couplings and nothing else.
/// </summary>
internal sealed class HamiltonianMonteCarlo
{
    /// <summary>
    /// Each trajectory's step is changed by up to this share, so that no vibration stays in step with it.
    /// </summary>
    private const double Jitter = 0.2;

    private readonly Hamiltonian _hamiltonian;
    private readonly Ladder _ladder;

    // For each rung: the spins along the trajectory, their velocities, and their forces and energies.
    private readonly Spins[] _trials;
    private readonly Spins[] _velocities;
    private readonly Field[] _fields;

    // For each rung and copy: the trajectory's time step, and its total energy when it began.
    private readonly double[,] _timeSteps;
    private readonly double[,] _energiesBefore;

    public HamiltonianMonteCarlo(Hamiltonian hamiltonian, Ladder ladder)
    {
        _hamiltonian = hamiltonian;
        _ladder = ladder;
        _trials = Many(ladder.Count, hamiltonian.N);
        _velocities = Many(ladder.Count, hamiltonian.N);
        _fields = Field.Many(ladder.Count, hamiltonian);
        _timeSteps = new double[ladder.Count, 2];
        _energiesBefore = new double[ladder.Count, 2];
    }

    /// <param name="spins">The spins on each rung.</param>
    /// <param name="fields">Their forces and energies, which are kept up to date.</param>
    /// <param name="random">The source of the velocities and of the decisions.</param>
    public void Move(Spins[] spins, Field[] fields, SeededRandom random)
    {
        for (int rung = 0; rung < _ladder.Count; rung++)
        {
            spins[rung].Both.CopyTo(_trials[rung].Both);
            fields[rung].CopyTo(_fields[rung], copy: 0);
            fields[rung].CopyTo(_fields[rung], copy: 1);
            Launch(rung, random);
        }

        // In the leapfrog scheme, the first and the last kick are half as long as the others.
        for (int step = 0; step < _ladder.LeapfrogSteps; step++)
        {
            for (int rung = 0; rung < _ladder.Count; rung++)
            {
                for (int copy = 0; copy < 2; copy++)
                {
                    Kick(rung, copy, share: step == 0 ? 0.5 : 1);
                    Glide(rung, copy);
                }
            }

            _hamiltonian.Evaluate(_trials, _fields);
        }

        for (int rung = 0; rung < _ladder.Count; rung++)
        {
            for (int copy = 0; copy < 2; copy++)
            {
                Kick(rung, copy, share: 0.5);

                // The trajectory is accepted with the probability min(1, exp(−gain/T)).
                double gain = TotalEnergy(rung, copy) - _energiesBefore[rung, copy];
                if (Math.Log(random.NextUniform()) < -gain / _ladder.Temperature(rung))
                {
                    _trials[rung][copy].CopyTo(spins[rung][copy]);
                    _fields[rung].CopyTo(fields[rung], copy);
                }
            }
        }
    }

    /// <summary>Draws velocities from Maxwell's distribution, along the sphere.</summary>
    private void Launch(int rung, SeededRandom random)
    {
        _velocities[rung].FillGaussian(random);
        double speed = Math.Sqrt(_ladder.Temperature(rung));
        for (int copy = 0; copy < 2; copy++)
        {
            Span<float> velocity = _velocities[rung][copy];
            Span<float> spins = _trials[rung][copy];
            Combine(velocity, speed, velocity, -speed * Dot(velocity, spins) / _hamiltonian.N, spins);
            _energiesBefore[rung, copy] = TotalEnergy(rung, copy);
            double jitter = Jitter * ((2 * random.NextUniform()) - 1);
            _timeSteps[rung, copy] = _ladder.TimeStep(rung) * (1 + jitter);
        }
    }

    /// <summary>
    /// Lets the force act for a share of a step, and keeps the part of the velocity along the sphere.
    /// </summary>
    private void Kick(int rung, int copy, double share)
    {
        Span<float> velocity = _velocities[rung][copy];
        Span<float> spins = _trials[rung][copy];
        AddScaled(velocity, share * _timeSteps[rung, copy], _fields[rung].Force[copy]);
        AddScaled(velocity, -Dot(velocity, spins) / _hamiltonian.N, spins);
    }

    /// <summary>Moves freely for one step, along a great circle.</summary>
    private void Glide(int rung, int copy)
    {
        Span<float> velocity = _velocities[rung][copy];
        Span<float> spins = _trials[rung][copy];
        double rate = Math.Sqrt(Dot(velocity, velocity) / (double)_hamiltonian.N);
        double halfAngle = rate * _timeSteps[rung, copy] / 2;

        // Any angle that depends on the speed alone keeps the move reversible. This one, from the first terms of
        // tan(angle/2), needs no sine, whose last bit would depend on the system.
        double tangent = halfAngle + (halfAngle * halfAngle * halfAngle / 3);
        double cos = (1 - (tangent * tangent)) / (1 + (tangent * tangent));
        double sin = 2 * tangent / (1 + (tangent * tangent));

        // The force has been used, so its memory can hold the old spins. They are scaled back onto the sphere, so that
        // rounding errors do not add up.
        Span<float> old = _fields[rung].Force[copy];
        SetScaled(old, Math.Sqrt(_hamiltonian.N / (double)Dot(spins, spins)), spins);
        Combine(spins, cos, old, sin / rate, velocity);
        Combine(velocity, cos, velocity, -sin * rate, old);
    }

    private double TotalEnergy(int rung, int copy)
    {
        Span<float> velocity = _velocities[rung][copy];
        return _fields[rung].Energy(copy) + (Dot(velocity, velocity) / 2.0);
    }
}
