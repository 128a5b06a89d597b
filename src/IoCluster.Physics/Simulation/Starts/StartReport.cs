namespace IoCluster.Physics.Simulation;

/// <summary>What a tempered start says about itself. Journals hold these numbers, in this order.</summary>
/// <param name="IsMixed">Whether every replica of both copies made a round trip before the start gave up.</param>
/// <param name="Sweeps">The length of the start.</param>
/// <param name="EnergyShift">The mean energy per spin in the start's last quarter, less that in the third.</param>
/// <param name="AlignmentShift">The same for <see cref="Landscape.Alignment"/>.</param>
internal readonly record struct StartReport(bool IsMixed, double Sweeps, double EnergyShift, double AlignmentShift)
{
    public const int Length = 4;

    /// <summary>The report for T₀ = ∞, where the spins are drawn exactly and nothing has to be checked.</summary>
    public static StartReport Perfect => new(IsMixed: true, Sweeps: 0, EnergyShift: 0, AlignmentShift: 0);

    public static StartReport Read(ReadOnlySpan<double> values) => new(values[0] != 0, values[1], values[2], values[3]);

    public double[] ToValues() => [IsMixed ? 1 : 0, Sweeps, EnergyShift, AlignmentShift];
}
