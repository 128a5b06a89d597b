using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>How the multipliers μ₁ and μ₂ keep the copies on their spheres.</summary>
internal enum Multipliers
{
    /// <summary>
    /// μ = h·σ/N + T(N−1)/N for each copy, and a projection does the rest. That is the paper's dynamics only in
    /// equilibrium.
    /// </summary>
    Separate,

    /// <summary>As in the paper, both act through A, and together they alone keep both constraints.</summary>
    Joint,
}

/// <summary>
/// The drift of two copies on their spheres. The dynamics is dσ/dt = A (h − μσ) + √(2T) η, with A = [[1, −γ], [γ, 1]].
/// Energies are per spin, and the mean of the two copies.
/// </summary>
internal sealed class Drift(Hamiltonian hamiltonian, double temperature, double gamma)
{
    private readonly int _n = hamiltonian.N;
    private readonly double[] _mu = new double[2];

    /// <summary>h − μσ.</summary>
    private readonly Spins _push = new(hamiltonian.N);

    // For a Runge–Kutta step: the spins at a stage, and the weighted sum of the velocities at the stages so far.
    private readonly Spins _stage = new(hamiltonian.N);
    private readonly Spins _sum = new(hamiltonian.N);

    public int N => _n;

    public double Temperature { get; set; } = temperature;

    public double Gamma { get; set; } = gamma;

    public Multipliers Multipliers { get; init; }

    /// <summary>A constant force that is added to h, to measure a response. It needs joint multipliers.</summary>
    public Spins? ExtraForce { get; init; }

    /// <summary>The velocity that <see cref="Evaluate"/> found last.</summary>
    public Spins Velocity { get; } = new(hamiltonian.N);

    /// <summary>The force and the energies that it found.</summary>
    public Field Field { get; } = new(hamiltonian);

    /// <summary>The two multipliers that it found.</summary>
    public ReadOnlySpan<double> Mu => _mu;

    /// <summary>
    /// Sets the velocity to A (h − μσ), projected on the spheres. Returns the energy and its rate of change.
    /// </summary>
    public (double Energy, double Rate) Evaluate(Spins spins)
    {
        hamiltonian.Evaluate(spins, Field);
        if (ExtraForce is { } extra)
        {
            AddScaled(Field.Force.Both, 1, extra.Both);
        }

        ReadOnlySpan<double> squares = [Dot(spins.First, spins.First), Dot(spins.Second, spins.Second)];
        FindMultipliers(spins, squares);
        for (int copy = 0; copy < 2; copy++)
        {
            Combine(_push[copy], 1, Field.Force[copy], -_mu[copy], spins[copy]);
        }

        Combine(Velocity.First, 1, _push.First, -Gamma, _push.Second);
        Combine(Velocity.Second, Gamma, _push.First, 1, _push.Second);

        // dH/dt = −h·v, with the part of v along the sphere.
        double power = 0;
        for (int copy = 0; copy < 2; copy++)
        {
            Span<float> velocity = Velocity[copy];
            double outwards = Dot(velocity, spins[copy]) / squares[copy];
            AddScaled(velocity, -outwards, spins[copy]);
            power += Dot(Field.Force[copy], velocity);
        }

        return (Field.EnergyPerSpin, -power / (2 * _n));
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
        // Each of the four stages gives an energy e and its rate of change w.
        (double e1, double w1) = Evaluate(spins);
        Velocity.Both.CopyTo(_sum.Both);
        (double e2, double w2) = Stage(spins, timeStep / 2, weight: 2);
        (double e3, double w3) = Stage(spins, timeStep / 2, weight: 2);
        (double e4, double w4) = Stage(spins, timeStep, weight: 1);
        AddScaled(spins.Both, timeStep / 6, _sum.Both);
        spins.Normalize();
        double work = timeStep * (w1 + (2 * w2) + (2 * w3) + w4) / 6;
        double error = audit ? Evaluate(spins).Energy - e1 - work : 0;
        double meanEnergy = (e1 + (2 * e2) + (2 * e3) + e4) / 6;
        return (meanEnergy, error);
    }

    /// <summary>
    /// Joint multipliers solve μ₁ − γ q μ₂ = b₁ and γ q μ₁ + μ₂ = b₂, where q = σ₁·σ₂/N and
    /// b_a = σ_a·(A h)_a/N + T(N−1)/N. Within a step σ_a·σ_a is not quite N, so it stands in the place of N.
    /// </summary>
    private void FindMultipliers(Spins spins, ReadOnlySpan<double> squares)
    {
        double thermal = Temperature * (_n - 1);
        if (Multipliers == Multipliers.Separate)
        {
            _mu[0] = (Field.Virial(0) + thermal) / squares[0];
            _mu[1] = (Field.Virial(1) + thermal) / squares[1];
            return;
        }

        Spins force = Field.Force;
        double first = Dot(spins.First, force.First) - (Gamma * Dot(spins.First, force.Second)) + thermal;
        double second = Dot(spins.Second, force.Second) + (Gamma * Dot(spins.Second, force.First)) + thermal;
        double cross = Gamma * Dot(spins.First, spins.Second);
        double determinant = (squares[0] * squares[1]) + (cross * cross);
        _mu[0] = ((squares[1] * first) + (cross * second)) / determinant;
        _mu[1] = ((squares[0] * second) - (cross * first)) / determinant;
    }

    /// <summary>Finds the velocity after a move along the last one for a time, and adds it to the sum.</summary>
    private (double Energy, double Rate) Stage(Spins spins, double advance, double weight)
    {
        Combine(_stage.Both, 1, spins.Both, advance, Velocity.Both);
        (double Energy, double Rate) result = Evaluate(_stage);
        AddScaled(_sum.Both, weight, Velocity.Both);
        return result;
    }
}
