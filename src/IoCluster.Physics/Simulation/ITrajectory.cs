namespace IoCluster.Physics.Simulation;

/// <summary>A sample that can be carried on step by step, and saved between any two steps.</summary>
internal interface ITrajectory : IDisposable
{
    /// <summary>It rises with every step.</summary>
    long Progress { get; }

    /// <summary>Whether no goal could take it further, so that it needs no state.</summary>
    bool IsOver { get; }

    /// <summary>What it has measured so far.</summary>
    double[] Values { get; }

    /// <summary>
    /// Called many times a second during long work. It may throw, and the sample is then of no more use.
    /// </summary>
    Action Pulse { get; set; }

    /// <summary>Takes one step.</summary>
    void Advance();

    /// <summary>Everything but the couplings, which are drawn again, and the values.</summary>
    byte[] Save();
}
