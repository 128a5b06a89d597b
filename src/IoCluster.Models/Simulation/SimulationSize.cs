using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>How much memory a simulated system takes, and which ones are too large.</summary>
internal static class SimulationSize
{
    /// <summary>The couplings of larger systems are refused outright. Below it, --memory decides.</summary>
    private const double MostBytes = 1e12;

    /// <summary>
    /// A saved state holds up to 60 copies of the spins, and must fit in one message to the coordinator.
    /// </summary>
    private const int MostSpins = 32_768;

    private const double MostSavedBytes = 60.0 * MostSpins * sizeof(float);

    /// <summary>The memory of a sample, or of its tempered start if that is more.</summary>
    public static long Bytes(Landscape landscape, bool hasStart) =>
        (long)Math.Max(Sample.Bytes(landscape), hasStart ? TemperedStart.Bytes(landscape) : 0);

    public static void Check(Landscape landscape, bool hasStart)
    {
        int n = landscape.N;
        double bytes = Hamiltonian.Bytes(landscape);
        if (bytes > MostBytes)
        {
            throw new InputException(
                Invariant($"the couplings of p = {landscape.Name}, N = {n} need {bytes / 1e12:0.#} TB of memory: ") +
                "choose a smaller N");
        }

        if (n > MostSpins)
        {
            throw new InputException(
                $"the state of a sample with N = {n} would be too large to save: choose N up to {MostSpins}");
        }

        if (hasStart && TemperedStart.SavedBytes(landscape) > MostSavedBytes)
        {
            throw new InputException(
                Invariant($"the replicas of a start at N = {n}, T = {landscape.Temperature} ") +
                "would be too large to save: choose a smaller N or a higher T");
        }
    }
}
