using IoCluster.Physics.Quench;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>Everything but the seed and its index that fixes a sample of a quench at finite N.</summary>
/// <param name="Problem">The model, T₀ and the protocol.</param>
/// <param name="N">Spins in each copy.</param>
/// <param name="Kind">Which couplings.</param>
/// <param name="Step">The longest time step, in units of 1/<see cref="Rate"/>.</param>
/// <param name="EndTime">How far the samples run.</param>
/// <param name="WaitingTime">t′, against which correlations and the response are measured.</param>
internal sealed record QuenchExperiment(
    QuenchProblem Problem, int N, CouplingKind Kind, double Step, double EndTime, double WaitingTime = 0)
{
    /// <summary>The first so many samples also measure the response, which doubles their cost.</summary>
    public const int ResponseSamples = 8;

    /// <summary>
    /// Joint multipliers pull the overlap back at a rate near μγ², so the time step is at most this many times
    /// <see cref="Step"/>/(J (1+γ²)). At γ = 50 and N = 16 that moves the energy by 0.0002. Twice as much is still
    /// stable, but moves it by 0.001.
    /// </summary>
    private const double OverlapSteps = 2;

    /// <summary>The landscapes, at T₀.</summary>
    public Landscape Landscape => new(Problem.Mixture, N, Problem.InitialTemperature, Kind);

    /// <summary>Whether the samples begin from a <see cref="TemperedStart"/>, and not anywhere on the sphere.</summary>
    public bool HasStart => double.IsFinite(Problem.InitialTemperature);

    /// <summary>J, the unit of energy and of rate at a temperature: √(a + b), or T if that is larger.</summary>
    public double Scale(double temperature) => Math.Max(Landscape.Strength, temperature);

    /// <summary>The rate in whose units the step is given: J √(1+γ²), or J (1+γ²)/2 from |γ| = √3 on.</summary>
    public double Rate(Corner bath)
    {
        double squared = 1 + (bath.Gamma * bath.Gamma);
        return Scale(bath.Temperature) * Math.Max(Math.Sqrt(squared), squared / OverlapSteps);
    }
}
