namespace IoCluster.Sweeps.Scheduling;

/// <summary>A sweep's place among the sweeps that share some workers. It lasts through all its rounds.</summary>
/// <param name="sweep">What the workers know the sweep by.</param>
/// <param name="quarantine">The one that all these sweeps share.</param>
internal sealed class Seat(SweepId sweep, Quarantine quarantine)
{
    private volatile int _priority;

    public SweepId Sweep => sweep;

    public Quarantine Quarantine => quarantine;

    /// <summary>A higher one goes first. It may change while the sweep runs.</summary>
    public int Priority { get => _priority; set => _priority = value; }

    /// <summary>
    /// How far it is behind the sweep of its priority that has had the most, in threads times heartbeats. A newcomer
    /// is as far behind as <see cref="Turns"/> allows, so that its first results come at once.
    /// </summary>
    public long Credit { get; set; } = int.MaxValue;

    /// <summary>True in a queue, whose workers serve other sweeps too.</summary>
    public bool IsInQueue { get; init; }

    public static Seat Alone() => new(default, new Quarantine());
}
