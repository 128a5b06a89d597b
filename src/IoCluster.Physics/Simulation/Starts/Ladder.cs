namespace IoCluster.Physics.Simulation;

/// <summary>
/// The temperatures of replica exchange, from the wanted one up to one at which no valley holds the spins, and the
/// steps of Hamiltonian Monte Carlo on each. It follows from the landscape alone.
/// </summary>
internal sealed class Ladder
{
    /// <summary>
    /// Neighbours differ in 1/T by about this much over the energy's standard deviation. Two in five swaps succeed.
    /// </summary>
    private const double Spacing = 1.2;

    /// <summary>
    /// A trajectory lasts this long in units of 1/√μ: about a third of a period of the typical vibration.
    /// </summary>
    private const double TrajectoryTime = 2.2;

    /// <summary>
    /// This factor on the step gives a trajectory an error in energy near T/2, so that about four in five are accepted.
    /// </summary>
    private const double StepScale = 1.7;

    /// <summary>Smaller systems take the step of this N, since a much longer leapfrog step would be unstable.</summary>
    private const int SmallestSize = 32;

    /// <summary>
    /// The hottest rung for p = 2, 3 and 4. There the spins forget their place in a few trajectories. A mixture's T_d²
    /// is at most the sum of those of its terms, so the blend of these is as far above its T_d.
    /// </summary>
    private static readonly double[] Tops = [1.2, 0.9, 0.85];

    /// <summary>
    /// T_s for p = 2, 3 and 4, roughly. Below it the energy's fluctuations shrink in proportion to T.
    /// </summary>
    private static readonly double[] Freezing = [1, 0.586, 0.503];

    private readonly List<double> _temperatures;
    private readonly double[] _timeSteps;

    public Ladder(Landscape landscape)
    {
        _temperatures = Climb(landscape);
        _timeSteps = [.. _temperatures.Select(temperature => TimeStepAt(landscape with { Temperature = temperature }))];
        LeapfrogSteps = (int)Math.Ceiling(TrajectoryTime / Math.Sqrt(landscape.Stiffness) / _timeSteps[0]);
    }

    /// <summary>How many rungs there are. Rung 0 is the coldest, at the landscape's own temperature.</summary>
    public int Count => _temperatures.Count;

    /// <summary>The steps of one trajectory. All rungs take as many, so that they can share each pass over J.</summary>
    public int LeapfrogSteps { get; }

    public double Temperature(int rung) => _temperatures[rung];

    public double TimeStep(int rung) => _timeSteps[rung];

    /// <summary>The temperatures of the rungs, from the coldest up.</summary>
    private static List<double> Climb(Landscape landscape)
    {
        // In the liquid the energy of all N spins has the variance N f(1), so rungs are evenly spaced in 1/T. In the
        // glass they are evenly spaced in ln T. The coldness x joins the two smoothly at the freezing temperature.
        double freezing = landscape.Blend(power => Freezing[power - 2]);
        double Coldness(double t) => t > freezing ? 1 / t : (1 + Math.Log(freezing / t)) / freezing;
        double TemperatureAt(double x) => x * freezing < 1 ? 1 / x : freezing * Math.Exp(1 - (x * freezing));

        double hottest = landscape.Blend(power => Tops[power - 2]);
        double bottom = Coldness(landscape.Temperature);
        double height = bottom - Coldness(hottest);
        double energyScatter = Math.Sqrt(landscape.N * landscape.Model.Value(1));
        int gaps = (int)Math.Ceiling(Math.Max(0, height) * energyScatter / Spacing);
        List<double> temperatures = [landscape.Temperature];
        for (int rung = 1; rung <= gaps; rung++)
        {
            // Single precision hides the last bit of the system's logarithm and exponential.
            temperatures.Add((float)TemperatureAt(bottom - (height * rung / gaps)));
        }

        return temperatures;
    }

    /// <summary>The variance of a trajectory's error grows as N dt⁴ times the mean square of the curvatures.</summary>
    private static double TimeStepAt(Landscape rung)
    {
        double meanSquare = (rung.Stiffness * rung.Stiffness) + rung.Model.Derivative(1, order: 2);
        return StepScale / Math.Sqrt(Math.Sqrt(Math.Max(rung.N, SmallestSize) * meanSquare));
    }
}
