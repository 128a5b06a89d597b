namespace IoCluster.Physics.Tests.Collocation;

/// <summary>The example of docs/library.md, word for word, with a console of its own.</summary>
internal sealed class LibraryExample(TextWriter console)
{
    private TextWriter Console => console;

    public void Run()
    {
        // How much faster do the copies relax at γ = 2.4, just above the transition?
        var solver = new PSpinSolver();
        PSpinResult uncoupled = solver.Solve(p: 3, temperature: 0.613, gamma: 0);
        PSpinResult coupled = solver.Solve(p: 3, temperature: 0.613, gamma: 2.4);
        double speedup = uncoupled.TauAlpha / coupled.TauAlpha;
        Console.WriteLine($"{coupled.Status}: tau = {coupled.TauAlpha:F3}, speed-up {speedup:F3}");

        // The correlations at three times. Without a list, the solver picks times that cover the whole decay.
        foreach (Correlation c in solver.Curves(3, 0.613, 2.4, [0.1, 10, 1000]))
        {
            Console.WriteLine($"t = {c.Time}: C11 = {c.C11:F6}, C12 = {c.C12:F6}");
        }

        // At a high temperature C11 swings, and crosses the threshold more than once.
        var whole = new PSpinSolver(new PSpinOptions { UntilDecay = true, Tolerance = 1e-10 });
        PSpinResult hot = whole.Solve(3, 5, 10);
        Console.WriteLine($"first {hot.TauAlpha:F9}, last {hot.TauLast:F9}, integral {hot.TauIntegrated:F9}");

        // Your own model, f(q) = (0.2 q² + q³ + 0.5 q⁶)/2, with four copies.
        var model = new Mixture((2, 0.2), (3, 1), (6, 0.5));
        PSpinResult four = solver.Solve(model, model.Temperature(epsilon: 0.01), gamma: 2.4, copies: 4);
        Console.WriteLine($"T_d = {model.DynamicalTemperature:F6}, exponent {model.Exponents.Alpha:F4}");
        Console.WriteLine($"{four.Status}: tau = {four.TauAlpha:F3}");
    }
}
