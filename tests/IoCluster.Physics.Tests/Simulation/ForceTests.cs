using System.Runtime.Intrinsics;
using IoCluster.Physics.Simulation;

namespace IoCluster.Physics.Tests.Simulation;

public class ForceTests
{
    /// <summary>Sizes below, at and across the ends of a group of rows, a chunk and a tile.</summary>
    public static TheoryData<int, int> Sizes { get; } = new()
    {
        { 2, 4 }, { 2, 17 }, { 2, 1030 },
        { 3, 4 }, { 3, 5 }, { 3, 16 }, { 3, 31 }, { 3, 46 }, { 3, 67 },
        { 4, 4 }, { 4, 7 }, { 4, 26 },
    };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_force_is_a_plain_sum_over_index_tuples(int p, int n)
    {
        using var system = new PlainSystem(p, n);
        var force = new Spins(n);

        // A second state shows that nothing is left over from the first.
        foreach (Spins spins in new[] { system.RandomSpins(), system.RandomSpins() })
        {
            system.Couplings.Force(spins, force);
            for (int copy = 0; copy < 2; copy++)
            {
                double[] expected = new double[n];
                foreach ((int[] tuple, double coupling) in system.Terms)
                {
                    for (int place = 0; place < p; place++)
                    {
                        IEnumerable<int> others = tuple.Where((_, i) => i != place);
                        expected[tuple[place]] += others.Aggregate(coupling, (x, i) => x * spins[copy][i]);
                    }
                }

                Assert.All(expected, (h, i) => Assert.Equal(h, force[copy][i], 2e-6 * expected.Max(Math.Abs)));
            }
        }
    }

    [Theory]
    [InlineData(2, 21)]
    [InlineData(3, 19)]
    [InlineData(4, 10)]
    public void The_force_is_minus_the_gradient_of_the_energy(int p, int n)
    {
        const double Shift = 1e-4;
        using var system = new PlainSystem(p, n);
        Spins spins = system.RandomSpins();
        var force = new Spins(n);
        system.Couplings.Force(spins, force);
        for (int copy = 0; copy < 2; copy++)
        {
            double Energy(int moved, double by)
            {
                double Spin(int i) => spins[copy][i] + (i == moved ? by : 0);
                return -system.Terms.Sum(term => term.Tuple.Aggregate(term.Coupling, (x, i) => x * Spin(i)));
            }

            for (int i = 0; i < n; i++)
            {
                Assert.Equal(-(Energy(i, Shift) - Energy(i, -Shift)) / (2 * Shift), force[copy][i], 1e-4);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Registers_of_every_width_give_the_same_bits(int p, int n)
    {
        using var system = new PlainSystem(p, n);
        Spins spins = system.RandomSpins();
        Spins[] forces = [new(n), new(n), new(n), new(n)];
        system.Couplings.Force<Lanes16, Vector512<float>>([spins], [forces[0]]);
        system.Couplings.Force<Lanes8, Vector256<float>>([spins], [forces[1]]);
        system.Couplings.Force<Lanes4, Vector128<float>>([spins], [forces[2]]);
        system.Couplings.Force<Lanes1, float>([spins], [forces[3]]);
        Assert.All(forces[1..], force => Assert.Equal(forces[0].Both, force.Both));
    }

    [Theory]
    [InlineData(2, 1030)]
    [InlineData(3, 67)]
    [InlineData(4, 26)]
    public void Pairs_that_share_a_pass_get_the_bits_that_they_get_alone(int p, int n)
    {
        using var system = new PlainSystem(p, n, pairs: 7);
        Spins[] spins = [.. Enumerable.Range(0, 7).Select(_ => system.RandomSpins())];
        Spins[] together = Spins.Many(7, n);
        system.Couplings.Force(spins, together);
        var alone = new Spins(n);
        for (int pair = 0; pair < spins.Length; pair++)
        {
            system.Couplings.Force(spins[pair], alone);
            Assert.Equal(alone.Both, together[pair].Both);
        }
    }

    [Theory]
    [InlineData(2, 4096)]
    [InlineData(3, 128)]
    [InlineData(3, 257)]
    [InlineData(4, 128)]
    public void Couplings_are_stored_once_and_within_the_memory_that_is_declared(int p, int n)
    {
        using var couplings = new Couplings(p, n, () => { });
        double sortedTuples = MathNet.Numerics.SpecialFunctions.Binomial(n + p - 1, p);
        Assert.InRange(couplings.StoredCount, sortedTuples, 1.06 * sortedTuples);
        double most = 1.35 * sizeof(float) * sortedTuples;
        Assert.InRange(Couplings.Bytes(p, n), sizeof(float) * couplings.StoredCount, most);
    }

    /// <summary>Random couplings, both packed and as a plain list of sorted tuples.</summary>
    private sealed class PlainSystem : IDisposable
    {
        private readonly SeededRandom _random;

        public PlainSystem(int p, int n, int pairs = 1)
        {
            _random = new SeededRandom(p, n);
            Couplings = new Couplings(p, n, () => { }, pairs);
            for (int k = 0; k < n; k++)
            {
                foreach ((int m, int[] others) in Bench.SortedTuples(p - 1, k).Index())
                {
                    float coupling = (float)_random.NextGaussian();
                    Couplings.At(k, m) = coupling;
                    Terms.Add(([.. others, k], coupling));
                }
            }
        }

        public Couplings Couplings { get; }

        public List<(int[] Tuple, double Coupling)> Terms { get; } = [];

        public Spins RandomSpins()
        {
            var spins = new Spins(Couplings.N);
            spins.FillGaussian(_random);
            return spins;
        }

        public void Dispose() => Couplings.Dispose();
    }
}
