using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using IoCluster.Physics.Collocation;
using IoCluster.Physics.Quench;
using IoCluster.Physics.Quench.ShortSteps;
using static IoCluster.Physics.Tests.Quench.Quenches;
using Cell = IoCluster.Physics.Quench.ShortSteps.Cell;

namespace IoCluster.Physics.Tests.Quench;

public class KernelTests
{
    private readonly Random _random = new(5);

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(2, true)]
    public void A_product_of_tiles_has_the_same_bits_at_every_width(int copies, bool isTransposed)
    {
        Assert.SkipUnless(Fma.IsSupported || AdvSimd.IsSupported, "Without FMA the last bits differ.");
        int size = copies * Gauss.Count;
        double[] x = Numbers(size * size);
        double[] y = Numbers(size * size);
        double[] expected = new double[size * size];
        for (int entry = 0; entry < expected.Length; entry++)
        {
            int column = Math.DivRem(entry, size, out int row);
            for (int k = 0; k < size; k++)
            {
                double factor = isTransposed ? y[(k * size) + column] : y[(column * size) + k];
                expected[entry] = Math.FusedMultiplyAdd(x[(k * size) + row], factor, expected[entry]);
            }
        }

        Assert.Equal(expected, Product<ScalarRegister>(x, y, copies, isTransposed));
        Assert.Equal(expected, Product<VectorRegister>(x, y, copies, isTransposed));
        Assert.Equal(expected, Product<WideRegister>(x, y, copies, isTransposed));
    }

    [Fact]
    public void The_memory_integrals_allocate_nothing()
    {
        var equations = new QuenchEquations(FromHot(ThreePlusFour, Protocol.Constant(0, 1)));
        var collocation = new GaussCollocation(equations, waitingTime: 0);
        Past past = collocation.Take(Past.AtStart(equations), end: 0.1, settled: 1e-9, pulse: null)!.Past;
        Patch[] rows = [.. past.Edge, past.EqualTimes(equations)];
        var integrals = new MemoryIntegrals(equations);
        integrals.Reserve(rows.Length);

        long before = GC.GetAllocatedBytesForCurrentThread();
        integrals.Compute(past, new Cell(0.1, 0.2), rows, rows[^1]);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.NotEqual(0, integrals.H(0)[0, 0].M11);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(851)]
    public void A_linear_system_gives_back_the_solution_that_it_was_made_from(int size)
    {
        var system = new LinearSystem(capacity: 900);
        system.Reset(size);
        double[] solution = Numbers(size);
        double[] side = new double[size];
        for (int row = 0; row < size; row++)
        {
            // Some rows begin with zeros, as those of G do.
            double[] entries = Numbers(size);
            Array.Clear(entries, 0, row % 8 < 4 ? 0 : row);
            entries.CopyTo(system.Row(row));
            side[row] = entries.Zip(solution, (a, b) => a * b).Sum();
        }

        system.Factor();
        system.Solve(side);

        Assert.All(solution.Zip(side), pair => Assert.Equal(pair.First, pair.Second, 1e-8));
    }

    private static double[] Product<T>(double[] x, double[] y, int copies, bool isTransposed)
        where T : unmanaged, IRegister<T>
    {
        double[] sum = new double[x.Length];
        TileProduct<T>.Add(ref sum[0], ref x[0], ref y[0], copies, isTransposed);
        return sum;
    }

    private double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => _random.NextDouble() - 0.5)];
}
