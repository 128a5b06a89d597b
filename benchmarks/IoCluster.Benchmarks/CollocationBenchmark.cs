using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using IoCluster.Benchmarks.Support;
using IoCluster.Physics;
using IoCluster.Physics.Collocation;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>collocation</c>: a default point of the standard grid on one thread, without the journal. It is set against the
/// paper's scheme, against the same code with narrower registers or none, and against the core's peak rate of
/// multiply-adds.
/// </summary>
internal sealed class CollocationBenchmark : IBenchmark
{
    private const int Rounds = 5;

    /// <summary>
    /// The runtime reads these only at its start, so each path runs in a process of its own, on every 20th point.
    /// </summary>
    private static readonly (string Name, string? Switch)[] Paths =
    [
        ("this machine's best", null),
        ("without AVX-512", "DOTNET_EnableAVX512"),
        ("without intrinsics", "DOTNET_EnableHWIntrinsic"),
    ];

    private static readonly PSpinOptions Options = new();

    public string Name => "collocation";

    public async Task RunAsync(string[] args)
    {
        if (args is ["--child"])
        {
            Console.WriteLine(Invariant($"{RegisterBits} {SecondsPerPoint(StandardGrid(every: 20), () => { })}"));
            return;
        }

        double baseline = double.MaxValue;
        double peak = 0;
        (double Epsilon, double Gamma)[] grid = StandardGrid(every: 1);
        double point = SecondsPerPoint(grid, between: () =>
        {
            double scheme = Timing.Best(0.5, PapersScheme.Solve);
            baseline = Math.Min(baseline, scheme);
            peak = Math.Max(peak, PeakRate());
        });
        Console.WriteLine(Invariant(
            $"Standard grid: {point * 1e6:F1} µs a point. The paper's scheme at M = 1024: {baseline * 1e3:F1} ms."));
        Console.WriteLine(Invariant($"  ratio 1/{baseline / point:F0}"));

        double work = MultiplyAddsPerPoint(StandardGrid(every: 20));
        double share = work / point / peak;
        Console.WriteLine(
            Invariant($"  {work:F0} multiply-adds a point: {share:P0} of the peak of {peak / 1e9:F1} a ns"));

        // The paths take turns, and each is given its best round.
        var times = new (int Bits, double Seconds)[Paths.Length];
        for (int round = 0; round < Rounds; round++)
        {
            for (int path = 0; path < Paths.Length; path++)
            {
                (int bits, double seconds) = await RunChildAsync(Paths[path].Switch);
                times[path] = (bits, round == 0 ? seconds : Math.Min(seconds, times[path].Seconds));
            }
        }

        for (int path = 0; path < Paths.Length; path++)
        {
            string name = Paths[path].Name;
            (int bits, double seconds) = times[path];
            double ratio = times[^1].Seconds / seconds;
            Console.WriteLine(
                Invariant($"{name}, {bits} bits: {seconds * 1e6:F1} µs, {ratio:F1} times as fast as the last"));
        }
    }

    private static int RegisterBits => Vector512.IsHardwareAccelerated ? 512 : VectorBits;

    private static int VectorBits => Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 64;

    /// <summary>p = 3, ε = log:1e-4..1:100, γ = 0, log:0.1..100:999.</summary>
    public static (double Epsilon, double Gamma)[] StandardGrid(int every) =>
    [
        .. from i in Enumerable.Range(0, 100)
           from j in Enumerable.Range(0, 1000)
           where (i + j) % every == 0
           let epsilon = Math.Pow(10, -4 + (4 * i / 99.0))
           let gamma = j == 0 ? 0 : Math.Pow(10, -1 + (3 * (j - 1) / 998.0))
           select (epsilon, gamma),
    ];

    /// <summary>
    /// Each group of a thousand points is given its best time, as the baseline is, which takes about as long.
    /// </summary>
    private static double SecondsPerPoint((double Epsilon, double Gamma)[] grid, Action between)
    {
        var solver = new PSpinSolver(Options);
        void Solve((double Epsilon, double Gamma) point) =>
            solver.Solve(3, PSpin.Temperature(3, point.Epsilon), point.Gamma);
        (double Epsilon, double Gamma)[][] groups = [.. grid.Chunk(1000)];
        double[] best = [.. groups.Select(_ => double.MaxValue)];
        for (int round = 0; round < Rounds; round++)
        {
            between();
            for (int group = 0; group < groups.Length; group++)
            {
                double seconds = Timing.Best(0, () => Array.ForEach(groups[group], Solve));
                best[group] = Math.Min(best[group], seconds);
            }
        }

        return best.Sum() / grid.Length;
    }

    private static async Task<(int Bits, double Seconds)> RunChildAsync(string? off)
    {
        string name = typeof(CollocationBenchmark).Assembly.GetName().Name ?? "";
        string program = Path.Combine(AppContext.BaseDirectory, name);
        var info = new ProcessStartInfo(program, ["collocation", "--child"]) { RedirectStandardOutput = true };
        if (off is not null)
        {
            info.Environment[off] = "0";
        }

        using Process child = Process.Start(info) ?? throw new InvalidOperationException($"{program} did not start.");
        string[] answer = (await child.StandardOutput.ReadToEndAsync()).Split(' ');
        int bits = int.Parse(answer[0], CultureInfo.InvariantCulture);
        return (bits, double.Parse(answer[1], CultureInfo.InvariantCulture));
    }

    private static double MultiplyAddsPerPoint((double Epsilon, double Gamma)[] grid)
    {
        var march = new March(PanelSolver.Create<CountingRegister>());
        foreach ((double epsilon, double gamma) in grid)
        {
            var equation = new ReducedEquation(Mixture.Pure(3), PSpin.Temperature(3, epsilon), gamma);
            Relaxation.Solve(march, equation, Options, pulse: null);
        }

        return (double)CountingRegister.Count / grid.Length;
    }

    /// <summary>
    /// Multiply-adds of single doubles a second, from ten chains that do not wait for each other.
    /// </summary>
    public static double PeakRate() =>
        Vector512.IsHardwareAccelerated ? PeakRate<WideRegister>() : PeakRate<VectorRegister>();

    private static double PeakRate<T>()
        where T : unmanaged, IRegister<T>
    {
        const int Steps = 1_000_000;
        int lanes = Unsafe.SizeOf<T>() / sizeof(double);
        double seconds = Timing.Best(0.1, () => Chains<T>(Steps, 1e-9));
        return 10.0 * Steps * lanes / seconds;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static T Chains<T>(int steps, T x)
        where T : unmanaged, IRegister<T>
    {
        T a = 0, b = 1, c = 2, d = 3, e = 4, f = 5, g = 6, h = 7, i = 8, j = 9;
        for (int step = 0; step < steps; step++)
        {
            a = T.MultiplyAdd(x, x, a);
            b = T.MultiplyAdd(x, x, b);
            c = T.MultiplyAdd(x, x, c);
            d = T.MultiplyAdd(x, x, d);
            e = T.MultiplyAdd(x, x, e);
            f = T.MultiplyAdd(x, x, f);
            g = T.MultiplyAdd(x, x, g);
            h = T.MultiplyAdd(x, x, h);
            i = T.MultiplyAdd(x, x, i);
            j = T.MultiplyAdd(x, x, j);
        }

        return a + b + c + d + e + f + g + h + i + j;
    }

    /// <summary>One double, which counts what the kernels ask of the multiply-add units.</summary>
    private readonly record struct CountingRegister(double Value) : IRegister<CountingRegister>
    {
        public static long Count { get; private set; }

        public static implicit operator CountingRegister(double value) => new(value);

        public static CountingRegister operator +(CountingRegister a, CountingRegister b) => a.Value + b.Value;

        public static CountingRegister operator -(CountingRegister a, CountingRegister b) => a.Value - b.Value;

        public static CountingRegister operator *(CountingRegister a, CountingRegister b) => MultiplyAdd(a, b, 0);

        public static CountingRegister operator /(CountingRegister a, CountingRegister b) => a.Value / b.Value;

        public static CountingRegister MultiplyAdd(CountingRegister a, CountingRegister b, CountingRegister c)
        {
            Count++;
            return (a.Value * b.Value) + c.Value;
        }
    }
}
