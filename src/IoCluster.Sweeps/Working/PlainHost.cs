using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Working;

/// <summary>The host of a task that is computed on the spot, to its end.</summary>
internal sealed class PlainHost : ITaskHost
{
    public bool IsStopped => false;

    public bool ShouldEnd => false;

    public bool ShouldSave => false;

    public void Begin(int place)
    {
    }

    public void Pulse()
    {
    }

    public void Save(Block block)
    {
    }
}
