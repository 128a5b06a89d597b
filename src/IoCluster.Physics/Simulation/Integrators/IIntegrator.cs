namespace IoCluster.Physics.Simulation;

/// <summary>Takes time steps of the Langevin dynamics whose drift is <see cref="Drift"/>.</summary>
internal interface IIntegrator
{
    /// <summary>One step in so many is audited for its error in energy, at a cost of about 3%.</summary>
    int AuditInterval { get; }

    /// <param name="spins">The state, which is moved.</param>
    /// <param name="random">The source of the noise.</param>
    /// <param name="audit">Whether to find the error in energy.</param>
    /// <returns>The energy per spin and, if audited, the error that a step of the drift makes in it.</returns>
    (double Energy, double Error) Advance(Spins spins, SeededRandom random, bool audit);
}
