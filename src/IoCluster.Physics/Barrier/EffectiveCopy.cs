namespace IoCluster.Physics.Barrier;

/// <summary>
/// The paper's heuristic for low T: copy 2 is taken to sit in a harmonic well, and is integrated out. That leaves copy
/// 1 with a memory m and a coloured noise ζ, which Kubo's relation ties together:
/// <code>
///   dx/dt = −V′(x) − m + ζ + √(2T) η
///   m = γ² k_m ∫₀ᵗ e^(−k_m (t−s)) V′(x(s)) ds        ⟨ζ(t) ζ(0)⟩ = T γ² k_m e^(−k_m |t|)
/// </code>
/// </summary>
internal readonly struct EffectiveCopy(Escape escape, double temperature, double gamma) : IFlow
{
    /// <summary>The state is (x, m − ζ): the two decay alike, and act only through their difference.</summary>
    public Phase Velocity(Phase at)
    {
        double slope = escape.Potential.Slope[at.X1];
        return new(-slope - at.X2, escape.WellStiffness * ((gamma * gamma * slope) - at.X2));
    }

    /// <summary>One sample of the time from the well to the next.</summary>
    public double PassageTime(SeededRandom random)
    {
        double step = 0.1 / (escape.WellStiffness * double.Hypot(1, gamma));
        double white = Math.Sqrt(2 * temperature * step);
        double coloured = gamma * escape.WellStiffness * white;
        long steps = 0;
        Phase now = default;
        while (now.X1 < escape.NextWell)
        {
            var kick = new Phase(white * random.NextGaussian(), coloured * random.NextGaussian());
            now = (now + kick).Advanced(this, step);
            steps++;
        }

        return steps * step;
    }
}
