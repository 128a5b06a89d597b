namespace IoCluster.Physics.Quench;

/// <summary>
/// What a quench shows at one time t. The energies are per spin, and <c>EnergyError</c> holds for each of them and for
/// their mean. C and the integrated response χ₁₁ are against the run's waiting time t′, and NaN before it.
/// </summary>
internal readonly record struct QuenchReading(
    double Time,
    double Energy1,
    double Energy2,
    double Mu1,
    double Mu2,
    double Overlap,
    double C11,
    double C12,
    double C21,
    double C22,
    double Chi11,
    double EnergyError = 0)
{
    public double Energy => (Energy1 + Energy2) / 2;

    /// <summary>The larger of the two copies' differences in energy from another reading.</summary>
    public double EnergyDistanceTo(QuenchReading other) =>
        Math.Max(Math.Abs(Energy1 - other.Energy1), Math.Abs(Energy2 - other.Energy2));

    public static QuenchReading Of(
        double time, (double First, double Second) energies, Matrix2 mu, double overlap, Matrix2 c, double chi) =>
        new(
            time,
            energies.First,
            energies.Second,
            mu.M11,
            mu.M22,
            overlap,
            c.M11,
            c.M12,
            c.M21,
            c.M22,
            chi);
}

/// <summary>When the energy first reaches a target, and the error of that time.</summary>
internal readonly record struct Passage(double Time, double Error);
