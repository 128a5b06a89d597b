using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>A task while it is being cut for a worker.</summary>
/// <param name="length">The most units that it is to have.</param>
/// <param name="workerHasRoomFor">Whether the worker has so many bytes of memory free.</param>
/// <param name="taken">The units that are in some task. Those of this one are added.</param>
internal sealed class Cutting(int length, Predicate<long> workerHasRoomFor, Marks taken)
{
    private readonly List<Stretch> _units = [];
    private long _memory;

    /// <summary>How many more units it takes.</summary>
    public long Room { get; private set; } = length;

    /// <summary>The unit that was added last, if there is one.</summary>
    public long? Latest => _units.Count == 0 ? null : _units[^1].End - 1;

    /// <summary>True for a unit that is in this task or in another.</summary>
    public bool IsOut(long unit) => taken[unit];

    /// <summary>The first unit sets the task's memory, and no later one may need more.</summary>
    public bool HasRoomFor(long memory) => _units.Count == 0 ? workerHasRoomFor(memory) : memory <= _memory;

    public void Add(Stretch units, long memory)
    {
        _units.Add(units);
        _memory = Math.Max(_memory, memory);
        taken.Set(units, true);
        Room -= units.Length;
    }

    /// <summary>A unit does not suit. That ends the task, unless it is still empty.</summary>
    public void PassOver()
    {
        if (_units.Count > 0)
        {
            Room = 0;
        }
    }

    public OpenTask? ToTask() => _units.Count == 0 ? null : new OpenTask(Ranges.Of(_units), _memory);
}
