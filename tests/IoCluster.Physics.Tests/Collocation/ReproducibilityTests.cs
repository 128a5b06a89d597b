using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Tests.Collocation;

public class ReproducibilityTests
{
    private static readonly PSpinOptions Options = new();

    private readonly List<(int P, double T, double Gamma)> _points;

    public ReproducibilityTests()
    {
        var random = new Random(3);
        _points = [.. Enumerable.Range(0, 300).Select(_ => Points.Any(random))];
    }

    [Fact]
    public void A_result_does_not_depend_on_what_the_solver_did_before()
    {
        var used = new PSpinSolver();
        Assert.All(_points, point =>
        {
            used.Curve(point.P, 0.8, 3, null);
            PSpinResult fresh = new PSpinSolver().Point(point.P, point.T, point.Gamma);
            Assert.Equal(fresh, used.Point(point.P, point.T, point.Gamma));
        });
    }

    [Fact]
    public void A_result_does_not_depend_on_what_was_in_its_memory()
    {
        var solver = PanelSolver.Create<ScalarRegister>();
        List<PSpinResult> first = SolveAll(solver);
        Assert.All(_points.Zip(first), pair =>
        {
            Poison(solver.Arena);
            Assert.Equal(pair.Second, Solve(new March(solver), pair.First));
        });
    }

    [Fact]
    [Trait("Needs", "FMA")]
    public void Every_register_width_gives_the_same_bits()
    {
        Assert.SkipUnless(
            Fma.IsSupported || AdvSimd.IsSupported, "Emulated vectors are too slow. Without FMA the last bits differ.");
        List<PSpinResult> scalar = SolveAll(PanelSolver.Create<ScalarRegister>());
        Assert.Equal(scalar, SolveAll(PanelSolver.Create<VectorRegister>()));
        Assert.Equal(scalar, SolveAll(PanelSolver.Create()));
    }

    [Theory]
    [Trait("Needs", "FMA")]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Mixtures_and_more_copies_give_the_same_bits_at_every_width_whatever_was_solved_before(int copies)
    {
        Assert.SkipUnless(Fma.IsSupported || AdvSimd.IsSupported, "Without FMA the last bits differ.");
        var random = new Random(copies);
        var used = new March(PanelSolver.Create(copies));
        Assert.All(Enumerable.Range(0, 12).Select(_ => Mixtures.Any(random)), model =>
        {
            double temperature = Mixtures.Temperature(random, model);
            var equation = new ReducedEquation(model, temperature, random.LogUniform(0.1, 10), copies);
            PSpinResult By(March march) => Relaxation.Solve(march, equation, Options, pulse: null);
            Assert.Equal(By(new March(PanelSolver.Create<ScalarRegister>(copies))), By(used));
            Assert.Equal(By(new March(PanelSolver.Create<VectorRegister>(copies))), By(used));
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_solve_allocates_nothing(bool decay)
    {
        var solver = new PSpinSolver(new PSpinOptions { UntilDecay = decay });
        var points = _points.Where(point => point.T < 3)
            .Where(point => solver.Point(point.P, point.T, point.Gamma).Message is "" or Planting.Note)
            .ToList();
        Assert.True(points.Count > 200);
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach ((int p, double temperature, double gamma) in points)
        {
            solver.Solve(p, temperature, gamma, CancellationToken.None);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static unsafe void Poison(Arena arena)
    {
        const int Bytes = 400_000;
        arena.Clear();
        new Span<byte>(arena.Take<byte>(Bytes), Bytes).Fill(0xFF);
    }

    private static PSpinResult Solve(March march, (int P, double T, double Gamma) point) =>
        Relaxation.Solve(march, new ReducedEquation(Mixture.Pure(point.P), point.T, point.Gamma), Options, pulse: null);

    private List<PSpinResult> SolveAll(PanelSolver solver)
    {
        var march = new March(solver);
        return [.. _points.Select(point => Solve(march, point))];
    }
}
