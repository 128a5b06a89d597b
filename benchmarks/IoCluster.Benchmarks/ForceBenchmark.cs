using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using IoCluster.Benchmarks.Support;
using IoCluster.Physics;
using IoCluster.Physics.Simulation;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>force [PYTHON]</c>: the force on both copies at p = 3, on one thread, against the core's peak rate of
/// multiply-adds, a plain read of as many bytes, and NumPy. PYTHON needs numpy and threadpoolctl. The rivals take
/// turns, and each is given its best time.
/// </summary>
internal sealed class ForceBenchmark : IBenchmark
{
    private const int Rounds = 7;
    private const double WantedRatio = 4;

    /// <summary>
    /// NumPy is timed up to this N. The size after it shows the kernel when the couplings fit in no cache.
    /// </summary>
    private const int LargestForNumPy = 256;

    public string Name => "force";

    public async Task RunAsync(string[] args)
    {
        int narrowBits = Vector256.IsHardwareAccelerated ? 256 : 128;
        Console.WriteLine($"Registers of {(Avx512F.IsSupported ? 512 : narrowBits)} bits");
        foreach (int n in (int[])[128, LargestForNumPy, 768])
        {
            using var couplings = new Couplings(3, n, () => { }, Couplings.MostPairs);
            var spins = new Spins(n);
            var force = new Spins(n);
            var landscape = new Landscape(Mixture.Pure(3), n, 0.7, CouplingKind.Isotropic);
            landscape.Plant(new SeededRandom(1), spins, [couplings], () => { });
            float[] sameSize =
                GC.AllocateUninitializedArray<float>((int)couplings.StoredCount + ForceKernel.Chunk, pinned: true);
            Array.Fill(sameSize, 1);

            using Process? numpy = args.Length == 1 && n <= LargestForNumPy ? StartNumPy(args[0], n) : null;
            string? version = numpy is null ? null : await Peer.AnswerAsync(numpy);
            double ours = double.MaxValue;
            double read = double.MaxValue;
            (double Time, string Way) theirs = (double.MaxValue, "");
            for (int round = 0; round < Rounds; round++)
            {
                ours = Math.Min(ours, Microseconds(() => couplings.Force(spins, force)));
                read = Math.Min(read, Microseconds(() => Read(sameSize)));
                if (numpy is not null)
                {
                    await numpy.StandardInput.WriteLineAsync();
                    string[] answer = (await Peer.AnswerAsync(numpy)).Split(' ', 2);
                    double time = double.Parse(answer[0], CultureInfo.InvariantCulture);
                    if (time < theirs.Time)
                    {
                        theirs = (time, answer[1]);
                    }
                }
            }

            double bytes = sizeof(float) * couplings.StoredCount;
            Console.WriteLine(
                Invariant($"N = {n}: {ours:F1} µs for {bytes / 1e6:F1} MB of couplings, {bytes / ours / 1e3:F0} GB/s"));
            Console.WriteLine(Invariant($"  that is {read / ours:P0} of a plain read, {bytes / read / 1e3:F0} GB/s"));
            CompareWithPeak(couplings, spins);
            if (numpy is not null)
            {
                numpy.StandardInput.Close();
                string verdict = theirs.Time / ours >= WantedRatio ? "met" : "MISSED";
                Console.WriteLine(Invariant($"  {version}: {theirs.Time:F0} µs, by {theirs.Way}"));
                Console.WriteLine(
                    Invariant($"  {theirs.Time / ours:F1} times as fast as NumPy (at least {WantedRatio}: {verdict})"));
            }
        }

        if (args.Length == 0)
        {
            Console.WriteLine("To compare with NumPy, name a Python that has numpy and threadpoolctl.");
        }
    }

    /// <summary>
    /// Only the multiply-adds that the force needs are counted, and none on the zeros that fill up blocks.
    /// </summary>
    private static void CompareWithPeak(Couplings couplings, Spins spins)
    {
        int n = couplings.N;
        Spins[] several = [.. Enumerable.Repeat(spins, Couplings.MostPairs)];
        Spins[] forces = Spins.Many(several.Length, n);
        using var cached = new CachedRows();
        double peak = 0;
        double inner = 0;
        double alone = double.MaxValue;
        double shared = double.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            peak = Math.Max(peak, PeakLoop.MultiplyAdds / Microseconds(PeakLoop.Run));
            inner = Math.Max(inner, CachedRows.MultiplyAdds / Microseconds(cached.Run));
            alone = Math.Min(alone, Microseconds(() => couplings.Force(spins, forces[0])));
            shared = Math.Min(shared, Microseconds(() => couplings.Force(several, forces)) / several.Length);
        }

        // For each copy a coupling takes two, and a monomial takes one on the way up and two on the way down.
        double monomials = n * (n + 1) / 2.0;
        double needed = 2 * ((2 * monomials * (n + 2) / 3) + (3 * monomials));
        double issued = 2 * ((2.0 * couplings.StoredCount) + (3 * monomials));
        Console.WriteLine(
            Invariant($"  {needed / alone / peak:P0} of the peak of {peak / 1e3:F0} G multiply-adds a second"));
        Console.WriteLine(Invariant($"  {needed / shared / peak:P0} when {several.Length} pairs share the pass"));
        Console.WriteLine(
            Invariant($"  {inner / peak:P0} for the inner loop alone, with everything in the first cache"));
        Console.WriteLine(Invariant($"  {inner / peak * needed / issued:P0} if all of the force ran like that"));
    }

    private static Process StartNumPy(string python, int n)
    {
        var info = new ProcessStartInfo(python, [Peer.Script("numpy_force.py"), Invariant($"{n}")]);

        // These would hold OpenBLAS to the kernels of an older processor.
        info.Environment.Remove("OPENBLAS_CORETYPE");
        info.Environment.Remove("OPENBLAS_L2_SIZE");
        return Peer.Start(info);
    }

    private static double Microseconds(Action action) => 1e6 * Timing.Best(budget: 0.15, action);

    /// <summary>Reads whole cache lines, four at a time, as fast as one thread can.</summary>
    private static void Read(float[] pinned)
    {
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
        int misaligned = (int)(-address & (Vector512<byte>.Count - 1)) / sizeof(float);
        Span<Vector512<float>> lines = MemoryMarshal.Cast<float, Vector512<float>>(pinned.AsSpan(misaligned));
        Vector512<float> a = default, b = default, c = default, d = default;
        for (; lines.Length >= 4; lines = lines[4..])
        {
            a = a + lines[0];
            b = b + lines[1];
            c = c + lines[2];
            d = d + lines[3];
        }

        pinned[0] = Math.Min(1, Vector512.Sum(a + b + c + d));
    }
}
