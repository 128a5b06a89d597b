using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>Asks for a save after so many steps.</summary>
internal sealed class Interrupter(int saveEvery = int.MaxValue) : IRunHost
{
    private long _asked;

    public bool ShouldSave => ++_asked % saveEvery == 0;

    public void Pulse()
    {
    }
}
