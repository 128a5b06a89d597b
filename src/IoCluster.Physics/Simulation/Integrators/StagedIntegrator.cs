using IoCluster.Physics.Quench;
using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// A Runge–Kutta 4 step whose stages each see the noise up to their own time. For the same four forces as
/// <see cref="SplitIntegrator"/> its bias in τ_α is some thirty times smaller.
/// </summary>
/// <remarks>
/// During a step the spins leave the sphere, which makes the noise additive: du = |u| v(u/|u|) dt + dW, with |u| = 1 on
/// the sphere and the variance exp(2Tt) − 1 of each W(t). The direction of u then follows the wanted dynamics. The four
/// stages are at W = 0, M + D, M − D and W(dt). M ± D each have the law of W(dt/2), and D has 1/16 of the variance of
/// W(dt), which gives the mean of W over the step its true variance. Of the eleven conditions on the noise for weak
/// order 3 that meets ten. The last is missed by 1/48, in a term that does not grow with γ².
/// </remarks>
internal sealed class StagedIntegrator : IIntegrator
{
    private readonly int _n;
    private readonly Drift _drift;

    // Three vectors of unit Gaussian noise, ξ₁, ξ₂ and ξ₃. During a step the second is replaced by σ + M.
    private readonly Spins _whole;
    private readonly Spins _middle;
    private readonly Spins _spread;

    // The u of a stage, the slope at the last stage, and the weighted sum of the slopes so far.
    private readonly Spins _stage;
    private readonly Spins _slope;
    private readonly Spins _sum;

    // W(dt) = whole·ξ₁, M = share·ξ₁ + bridge·ξ₂ and D = whole·ξ₃/4. Single precision hides the last bit of the
    // system's exponential.
    private float _wholeSize;
    private float _shareSize;
    private float _bridgeSize;

    /// <summary>The <see cref="DiffusionAge"/> for which those sizes hold.</summary>
    private double _age;

    // The length of the next step, and T and γ at its two ends.
    private double _timeStep;
    private Corner _from;
    private Corner _to;

    /// <summary>An integrator whose steps are all alike.</summary>
    public StagedIntegrator(Hamiltonian hamiltonian, double temperature, double gamma, double timeStep)
        : this(new Drift(hamiltonian, temperature, gamma)) =>
        Aim(new Corner(0, temperature, gamma), new Corner(timeStep, temperature, gamma));

    /// <summary>
    /// An integrator whose steps are each set by <see cref="Aim"/>. It changes the drift's T and γ as it goes.
    /// </summary>
    public StagedIntegrator(Drift drift)
    {
        _n = drift.N;
        _drift = drift;
        _whole = new Spins(_n);
        _middle = new Spins(_n);
        _spread = new Spins(_n);
        _stage = new Spins(_n);
        _slope = new Spins(_n);
        _sum = new Spins(_n);
    }

    public int AuditInterval => 32;

    /// <summary>
    /// Gives the following steps the length from one corner to the other. T and γ go linearly between the two.
    /// </summary>
    public void Aim(Corner from, Corner to)
    {
        _from = from;
        _to = to;
        _timeStep = to.Time - from.Time;
        double meanTemperature = (from.Temperature + to.Temperature) / 2;
        double age = DiffusionAge(meanTemperature * _timeStep, _n);
        if (age == _age)
        {
            return;
        }

        // The variances of W(dt) and W(dt/2). exp(2x) − 1 = 2 exp(x) sinh(x) keeps its digits at small x.
        double whole = 2 * Math.Exp(age) * Math.Sinh(age);
        double half = 2 * Math.Exp(age / 2) * Math.Sinh(age / 2);
        _age = age;
        _wholeSize = (float)Math.Sqrt(whole);
        if (_wholeSize == 0)
        {
            _shareSize = 0;
            _bridgeSize = 0;
            return;
        }

        // These give M ± D the variance of W(dt/2), and the same covariance with W(dt).
        _shareSize = (float)(half / Math.Sqrt(whole));
        _bridgeSize = (float)Math.Sqrt(half - (half * half / whole) - (whole / 16));
    }

    public (double Energy, double Error) Advance(Spins spins, SeededRandom random, bool audit)
    {
        SetBath(share: 0);

        // With noise in the stages the work done is not known, so the audit takes a step of its own without any.
        double error = 0;
        if (audit)
        {
            spins.Both.CopyTo(_stage.Both);
            error = _drift.Follow(_stage, _timeStep, audit: true).Error;
        }

        // The first stage is at σ itself.
        double energy = _drift.Evaluate(spins).Energy;
        _drift.Velocity.Both.CopyTo(_slope.Both);
        _slope.Both.CopyTo(_sum.Both);

        // The middle becomes σ + M, and the spins become σ + W(dt).
        _whole.FillGaussian(random);
        _middle.FillGaussian(random);
        _spread.FillGaussian(random);
        Combine(_middle.Both, _bridgeSize, _middle.Both, _shareSize, _whole.Both);
        AddScaled(_middle.Both, 1, spins.Both);
        AddScaled(spins.Both, _wholeSize, _whole.Both);

        // The second and third stages set out from σ + M ± D, and are halfway through the step.
        SetBath(share: 0.5);
        Combine(_stage.Both, 1, _middle.Both, _wholeSize / 4, _spread.Both);
        Stage(_timeStep / 2, weight: 2);
        Combine(_stage.Both, 1, _middle.Both, -_wholeSize / 4, _spread.Both);
        Stage(_timeStep / 2, weight: 2);

        // The fourth sets out from σ + W(dt).
        spins.Both.CopyTo(_stage.Both);
        SetBath(share: 1);
        Stage(_timeStep, weight: 1);

        AddScaled(spins.Both, _timeStep / 6, _sum.Both);
        spins.Normalize();
        return (energy, error);
    }

    /// <summary>
    /// T dt, less what the fluctuations of |u| add to it at finite N. Without that, the bath would be too hot by
    /// 4 T dt/N. The second-order term is fitted to the closed form of the mean overlap after one step.
    /// </summary>
    private static double DiffusionAge(double age, int n)
    {
        double excess = age * (4 - (6 * Math.Min(age, 0.5) * (n - 2) / n)) / n;
        return age / (1 + excess);
    }

    /// <summary>Gives the drift the T and γ that hold after this share of the step.</summary>
    private void SetBath(double share)
    {
        _drift.Temperature = _from.Temperature + (share * (_to.Temperature - _from.Temperature));
        _drift.Gamma = _from.Gamma + (share * (_to.Gamma - _from.Gamma));
    }

    /// <summary>Moves the stage along the last slope, and finds the slope |u| v(u/|u|) there.</summary>
    private void Stage(double advance, double weight)
    {
        AddScaled(_stage.Both, advance, _slope.Both);
        Span<double> radii = stackalloc double[2];
        for (int copy = 0; copy < 2; copy++)
        {
            Span<float> stage = _stage[copy];
            radii[copy] = Math.Sqrt(Dot(stage, stage) / (double)_n);
            SetScaled(stage, 1 / radii[copy], stage);
        }

        _drift.Evaluate(_stage);
        for (int copy = 0; copy < 2; copy++)
        {
            SetScaled(_slope[copy], radii[copy], _drift.Velocity[copy]);
        }

        AddScaled(_sum.Both, weight, _slope.Both);
    }
}
