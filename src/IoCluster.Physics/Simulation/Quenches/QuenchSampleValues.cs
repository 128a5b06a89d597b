namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>What is measured at each mark, in the order in which journals hold it.</summary>
internal enum Observable
{
    /// <summary>The energies are per spin.</summary>
    Energy1,
    Energy2,
    Mu1,
    Mu2,

    /// <summary>σ₁·σ₂/N.</summary>
    Overlap,

    /// <summary>C_ab = σ_a(t)·σ_b(t′)/N. They and the response are NaN before the waiting time t′.</summary>
    C11,
    C12,
    C21,
    C22,

    /// <summary>The response of copy 1 to a force that has acted on it since t′. It is NaN without a twin.</summary>
    Chi11,

    /// <summary>The mean of the two energies.</summary>
    Energy,

    /// <summary>The shift of that energy that the integrator's own errors have caused.</summary>
    Drift,
}

/// <summary>
/// What a sample of a quench has measured so far: its <see cref="StartReport"/>, and then every observable at each
/// mark.
/// </summary>
internal readonly record struct QuenchSampleValues(double[] Values)
{
    public const int ValuesPerMark = (int)Observable.Drift + 1;

    public StartReport Start => StartReport.Read(Values);

    public double this[Observable observable, int mark] => Values[Length(mark) + (int)observable];

    /// <summary>How many values there are after so many marks.</summary>
    public static int Length(int marks) => StartReport.Length + (marks * ValuesPerMark);
}
