namespace IoCluster.Physics;

/// <summary>How far a result can be trusted.</summary>
public enum Status
{
    /// <summary>The result is within the tolerance.</summary>
    Ok = 0,

    /// <summary>C₁₁ stays on a plateau above the threshold, so τ_α is infinite.</summary>
    Frozen = 1,

    /// <summary>There is a value with an honest error, but the tolerance was out of reach.</summary>
    Inexact = 2,

    /// <summary>The method's self-check failed, and there is no value.</summary>
    Unstable = 3,

    /// <summary>The time limit or the work limit came first.</summary>
    Unfinished = 4,

    /// <summary>Anything else went wrong. The message says what.</summary>
    Failed = 5,

    /// <summary>
    /// The result is within the tolerance, like <see cref="Ok"/>, but T is below the static transition. The equation
    /// then describes couplings with a planted state, and not the equilibrium of the random model.
    /// </summary>
    Planted = 6,
}
