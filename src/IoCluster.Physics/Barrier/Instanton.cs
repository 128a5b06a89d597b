using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Barrier;

/// <summary>
/// The most probable escape, dx/dt = (1 − Γ) ∇U from (x_m, x_m) to (x_M, x_m). It is traced backwards from the saddle,
/// the direction in which it is stable. Time is 0 when copy 1 passes halfway to the top for the last time.
/// </summary>
internal sealed class Instanton(Escape escape, double gamma, Action? pulse = null)
{
    /// <summary>
    /// The trace starts this far from the saddle, in units of x_M − x_m. What the linear start neglects is its square.
    /// </summary>
    private const double Offset = 1e-7;

    /// <summary>The trace ends when this share of ΔV is left.</summary>
    private const double Rest = 1e-13;

    /// <summary>The step, in units of the fastest local time. The error is its fourth power over a hundred.</summary>
    private const double StepFraction = 0.025;

    /// <summary>
    /// The work limit, under a second. The path circles the well some 2γ times, so it comes at γ of a few thousand.
    /// </summary>
    private const int MaxSteps = 5_000_000;

    /// <summary>About a hundredth of a second.</summary>
    private const int StepsPerPulse = 1 << 16;

    private readonly Potential _potential = escape.Potential;

    /// <summary>The largest x₂ − x_m, and the action ∫ ẋ·∇U dt. What the work limit did not allow is NaN.</summary>
    public (double Peak, double Action) Measure()
    {
        var flow = new Exact(_potential, gamma);
        Phase now = ExactStart();
        double peak = 0;
        for (int steps = 1; steps <= MaxSteps; steps++)
        {
            double step = Step(now.X1, now.X2, gamma);
            Phase next = now.Advanced(flow, step);

            // Time runs backwards, so x₂ has a maximum where its velocity turns from negative to positive.
            bool isNearPeak = Math.Max(now.X2, next.X2) > 0.99 * peak;
            if (isNearPeak && flow.Velocity(now).X2 < 0 && flow.Velocity(next).X2 >= 0)
            {
                Phase top = Within(flow, now, step, at => flow.Velocity(at).X2).At;
                peak = Math.Max(peak, top.X2);
            }

            now = next;
            if (Energy(now) < Rest * escape.Height)
            {
                return (peak, -now.Carried);
            }

            if (steps % StepsPerPulse == 0)
            {
                pulse?.Invoke();
            }
        }

        // U only falls from here, so copy 2 cannot pass the peak again once U is below V there.
        bool isPeakFinal = Energy(now) <= _potential.Value[peak];
        return (isPeakFinal ? peak : double.NaN, Action: double.NaN);
    }

    /// <summary>
    /// Even steps from near the well to near the saddle, with some 30 to a turn. At large γ they show the last turns.
    /// </summary>
    public double[] ChooseTimes()
    {
        const int Most = 4000;
        double step = Math.Min(0.05, 0.2 / Math.Abs(gamma)) / escape.WellStiffness;

        // The path nears the well at the rate k_m, and the saddle at λ₊. Each side is shown for 8 of its own times.
        int before = (int)Math.Min(Most, 8 / (escape.WellStiffness * step));
        double after = 8 / escape.LambdaPlus(gamma);
        double laterStep = Math.Max(step, after / Most);
        int count = before + (int)(after / laterStep) + 1;
        return [.. Enumerable.Range(-before, count).Select(i => i * (i < 0 ? step : laterStep))];
    }

    /// <summary>(x₁ − x_m, x₂ − x_m) at each of the times, or NaN beyond the work limit.</summary>
    public Phase[] Path(IReadOnlyList<double> times)
    {
        Phase start = ExactStart();
        Phase NearTop(double later)
        {
            double decay = Math.Exp(-escape.LambdaPlus(gamma) * later);
            return new Phase(escape.Top + ((start.X1 - escape.Top) * decay), start.X2 * decay);
        }

        return Trace(new Exact(_potential, gamma), start, times, at => Step(at.X1, at.X2, gamma), NearTop);
    }

    /// <summary>
    /// The path to second order, x₁ − x_m = x⁰ + γ² z and x₂ − x_m = γ y + γ² w, with errors of order γ³. Each state
    /// also carries γ y, at which the paper stops. Only if V‴(x_m) = 0 does w vanish, and the error in x₁ fall to γ⁴.
    /// </summary>
    public Phase[] Expansion(IReadOnlyList<double> times)
    {
        // Each state is (x⁰, y, z) or (x⁰, y, w). One more is found at t = 0.
        double[] withZero = [.. times, 0];
        Phase[] withZ = TraceOrders(withZero, ofCopy1: true);
        Phase[] withW = TraceOrders(withZero, ofCopy1: false);

        // Any multiple of V′(x⁰) can be added to z, since it only shifts time. Here z(0) = 0, like the exact path.
        Phase atZero = withZ[^1];
        double shift = atZero.Carried / _potential.Slope[atZero.X1];
        var path = new Phase[times.Count];
        for (int i = 0; i < path.Length; i++)
        {
            double x0 = withZ[i].X1;
            double y = withZ[i].X2;
            double z = withZ[i].Carried - (shift * _potential.Slope[x0]);
            double w = withW[i].Carried;
            path[i] = new Phase(x0 + (gamma * gamma * z), (gamma * y) + (gamma * gamma * w), gamma * y);
        }

        return path;
    }

    private Phase[] TraceOrders(double[] times, bool ofCopy1)
    {
        // Near the top V′ decays as exp(−k_M t). So y = V′/(k_m + k_M), z = k_m y t, and w is negligible.
        Phase NearTop(double later)
        {
            double distance = Offset * escape.Top * Math.Exp(-escape.TopStiffness * later);
            double y = escape.TopStiffness * distance / (escape.WellStiffness + escape.TopStiffness);
            return new Phase(escape.Top - distance, y, ofCopy1 ? escape.WellStiffness * y * later : 0);
        }

        var flow = new Orders(escape, ofCopy1, thirdDerivative: _potential.Curvature.Derivative[0]);
        return Trace(flow, NearTop(0), times, at => Step(at.X1, x2: 0, coupling: 0), NearTop);
    }

    /// <summary>The point within a backward step at which a function of the state vanishes.</summary>
    private static (double Step, Phase At) Within<TFlow>(
        TFlow flow, Phase from, double step, Func<Phase, double> function)
        where TFlow : IFlow
    {
        double After(double share) => function(from.Advanced(flow, share * step));
        double found = Brent.TryFindRoot(After, 0, 1, 1e-12, 100, out double root) ? root : 0.5;
        return (found * step, from.Advanced(flow, found * step));
    }

    /// <summary>A point on the saddle's stable direction, whose rate is λ₊.</summary>
    private Phase ExactStart()
    {
        double distance = Offset * escape.Top;
        double x2 = distance * gamma * escape.TopStiffness / (escape.WellStiffness + escape.LambdaPlus(gamma));
        return new(escape.Top - distance, x2);
    }

    private double Energy(Phase at) => _potential.Value[at.X1] + _potential.Value[at.X2];

    /// <summary>A backward step. The curvature at the well keeps it short where V″ passes through 0.</summary>
    private double Step(double x1, double x2, double coupling)
    {
        double curvature = Math.Max(Math.Abs(_potential.Curvature[x1]), Math.Abs(_potential.Curvature[x2]));
        return -StepFraction / Math.Sqrt(1 + (coupling * coupling)) / Math.Max(escape.WellStiffness, curvature);
    }

    /// <summary>The state at each time. <paramref name="nearTop"/> gives it at so much later than the start.</summary>
    private Phase[] Trace<TFlow>(
        TFlow flow, Phase start, IReadOnlyList<double> times, Func<Phase, double> step, Func<double, Phase> nearTop)
        where TFlow : IFlow
    {
        var states = new Phase[times.Count];
        Array.Fill(states, new Phase(double.NaN, double.NaN, double.NaN));

        if (TimeOfStart(flow, start, step) is not { } startTime)
        {
            return states;
        }

        Phase now = start;
        double time = startTime;
        int steps = 0;
        foreach (int i in Enumerable.Range(0, times.Count).OrderByDescending(i => times[i]))
        {
            while (time + step(now) > times[i])
            {
                if (steps == MaxSteps)
                {
                    return states;
                }

                time += step(now);
                now = now.Advanced(flow, step(now));
                steps++;
            }

            states[i] = times[i] > startTime ? nearTop(times[i] - startTime) : now.Advanced(flow, times[i] - time);
        }

        return states;
    }

    /// <summary>How long after copy 1 is halfway up the path comes to its start, or null at the work limit.</summary>
    private double? TimeOfStart<TFlow>(TFlow flow, Phase start, Func<Phase, double> step)
        where TFlow : IFlow
    {
        double halfway = escape.Top / 2;
        Phase now = start;
        double time = 0;
        for (int steps = 0; steps <= MaxSteps; steps++)
        {
            Phase next = now.Advanced(flow, step(now));
            if (!(next.X1 > halfway))
            {
                return time - Within(flow, now, step(now), at => at.X1 - halfway).Step;
            }

            time -= step(now);
            now = next;
        }

        return null;
    }

    /// <summary>dx/dt = (1 − Γ) ∇U. It carries the action, whose integrand is ẋ·∇U.</summary>
    private readonly struct Exact(Potential potential, double gamma) : IFlow
    {
        public Phase Velocity(Phase at)
        {
            double slope1 = potential.Slope[at.X1];
            double slope2 = potential.Slope[at.X2];
            double v1 = slope1 + (gamma * slope2);
            double v2 = slope2 - (gamma * slope1);
            return new(v1, v2, (v1 * slope1) + (v2 * slope2));
        }
    }

    /// <summary>
    /// dx⁰/dt = V′(x⁰) and dy/dt = k_m y − V′(x⁰). It carries the second order of one copy: dz/dt = V″(x⁰) z + k_m y,
    /// or dw/dt = k_m w + V‴(x_m) y²/2.
    /// </summary>
    private readonly struct Orders(Escape escape, bool ofCopy1, double thirdDerivative) : IFlow
    {
        public Phase Velocity(Phase at)
        {
            (double x0, double y, double secondOrder) = at;
            double slope = escape.Potential.Slope[x0];
            double pull = escape.WellStiffness * y;
            double change = ofCopy1 ? ChangeOfZ(x0, secondOrder, pull) : ChangeOfW(y, secondOrder);
            return new(slope, pull - slope, change);
        }

        private double ChangeOfZ(double x0, double z, double pull) => (escape.Potential.Curvature[x0] * z) + pull;

        private double ChangeOfW(double y, double w) => (escape.WellStiffness * w) + (thirdDerivative * y * y / 2);
    }
}
