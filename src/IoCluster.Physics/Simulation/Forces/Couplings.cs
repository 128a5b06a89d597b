using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static IoCluster.Physics.Simulation.ForceKernel;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The landscape −H = Σ J σ_{i₁}…σ_{i_p} over i₁ ≤ … ≤ i_p, with each J stored once in single precision, and its force.
/// </summary>
/// <remarks>
/// Sorted tuples are numbered with the last index slowest, so those with no index above k come first. That makes J a
/// triangular matrix: −H = Σ_k σ_k Σ_m J_km q_m, where q lists the monomials of degree p − 1. One pass over J gives
/// both ∂/∂σ_k and ∂/∂q_m, and the chain rule carries the second down to the spins at a cost that is smaller by a
/// factor N.
/// <para>
/// J is stored in the order in which that pass reads it. Its columns m are cut into <i>tiles</i>. Within a tile, its
/// rows k are taken in <i>groups</i> of four. Within a group comes a <i>chunk</i> of 16 columns of each row in turn.
/// </para>
/// </remarks>
internal sealed unsafe class Couplings : IDisposable
{
    /// <summary>
    /// One pass over J serves so many pairs of copies. More would gain nothing, and each needs scratch.
    /// </summary>
    public const int MostPairs = 4;

    /// <summary>
    /// The columns in a tile. They are finished before the next are begun, so that their q and g stay in the
    /// first-level cache.
    /// </summary>
    public const int Tile = 384;

    /// <summary>
    /// So many groups of a tile serve every pair before the next are begun. They fill 96 kB of the second-level cache.
    /// </summary>
    private const int Band = 16;

    private readonly NativeFloats _memory;
    private readonly Action _pulse;

    /// <summary>[d][k]: how many monomials of degree d have every index below k.</summary>
    private readonly int[][] _below;

    /// <summary>
    /// [tile][group]: where the couplings of that group begin in the tile. A last entry is where the tile ends.
    /// </summary>
    private readonly long[][] _starts;

    /// <summary>[tile]: the first group whose rows reach that tile.</summary>
    private readonly int[] _firstGroups;

    private readonly ForceScratch[] _scratch;

    /// <param name="p">Spins in each interaction.</param>
    /// <param name="n">Spins in each copy.</param>
    /// <param name="pulse">
    /// Called many times a second during long work. If it throws, this object is of no more use.
    /// </param>
    /// <param name="pairs">How many pairs of copies will be asked for at once.</param>
    public Couplings(int p, int n, Action pulse, int pairs = 1)
    {
        P = p;
        N = n;
        _pulse = pulse;
        int[] TuplesBelow(int length) => [.. Enumerable.Range(0, n + 1).Select(k => (int)Tuples(length, k))];
        _below = [.. Enumerable.Range(0, p).Select(TuplesBelow)];

        int groups = Ceiling(n, Rows);
        _starts = new long[Ceiling(_below[p - 1][n], Tile)][];
        _firstGroups = new int[_starts.Length];
        for (int tile = 0; tile < _starts.Length; tile++)
        {
            pulse();
            _starts[tile] = new long[groups + 1];
            for (int group = 0; group < groups; group++)
            {
                int chunks = Chunks(tile, group);
                if (chunks == 0)
                {
                    _firstGroups[tile]++;
                }

                _starts[tile][group] = StoredCount;
                StoredCount += chunks * Chunk * Rows;
            }

            _starts[tile][groups] = StoredCount;
        }

        _scratch = new ForceScratch[Math.Min(pairs, MostPairs)];
        long scratchSize = ForceScratch.Floats(_below);
        _memory = new NativeFloats(StoredCount + (_scratch.Length * scratchSize));
        for (int pair = 0; pair < _scratch.Length; pair++)
        {
            _scratch[pair] = new ForceScratch(_below, _memory.Start + StoredCount + (pair * scratchSize));
        }
    }

    public int P { get; }

    public int N { get; }

    /// <summary>
    /// The floats that one evaluation of the force reads: the couplings, and zeros that fill up groups.
    /// </summary>
    public long StoredCount { get; }

    /// <summary>An upper bound on the memory of an instance, in bytes.</summary>
    public static double Bytes(int p, int n, int pairs = 1)
    {
        // Zeros make the rows of a group as long as its longest, and then fill their last chunk.
        double columns = Tuples(p - 1, n);
        double couplings = Tuples(p, n) + (2 * (Rows - 1) * columns) + (Chunk * (n + Rows));

        // Each pair of copies has q and g of both copies at every degree below p, and the partial sums of its force.
        double monomials = Tuples(p - 1, n + 1) + (2 * p * Chunk);
        double scratch = (Monomials.Arrays * monomials) + ((n + Rows) * (SumsPerSpin + p));
        double floats = couplings + (Math.Min(pairs, MostPairs) * scratch);

        // Each tile has an array of the starts of its groups. The 8 allows for the array's own header.
        double starts = ((columns / Tile) + 1) * ((n / Rows) + 8);
        return (sizeof(float) * floats) + (sizeof(long) * starts);
    }

    /// <summary>The coupling whose last index is k, and whose other indices are sorted tuple number m.</summary>
    public ref float At(int k, int m)
    {
        long groupStart = _starts[m / Tile][k / Rows];
        int chunksBefore = (m % Tile / Chunk * Rows) + (k % Rows);
        return ref _memory.Start[groupStart + (chunksBefore * Chunk) + (m % Chunk)];
    }

    /// <summary>h = −∂H/∂σ for both copies.</summary>
    public void Force(Spins spins, Spins force) => Force([spins], [force]);

    /// <summary>The same for several pairs of copies. Each gets the bits that it would get alone.</summary>
    public void Force(ReadOnlySpan<Spins> spins, ReadOnlySpan<Spins> forces)
    {
        // The runtime avoids 512-bit registers on processors that slow down for them, but this kernel gains even there.
        if (Avx512F.IsSupported)
        {
            Force<Lanes16, Vector512<float>>(spins, forces);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            Force<Lanes8, Vector256<float>>(spins, forces);
        }
        else if (Vector128.IsHardwareAccelerated)
        {
            Force<Lanes4, Vector128<float>>(spins, forces);
        }
        else
        {
            Force<Lanes1, float>(spins, forces);
        }
    }

    /// <summary>The same, in registers of a given width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Force<TLanes, TVector>(ReadOnlySpan<Spins> spins, ReadOnlySpan<Spins> forces)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        for (int done = 0; done < spins.Length; done += _scratch.Length)
        {
            ReadOnlySpan<ForceScratch> pairs = _scratch.AsSpan(0, Math.Min(_scratch.Length, spins.Length - done));
            for (int pair = 0; pair < pairs.Length; pair++)
            {
                pairs[pair].Begin<TLanes, TVector>(spins[done + pair]);
            }

            Pass<TLanes, TVector>(pairs);
            for (int pair = 0; pair < pairs.Length; pair++)
            {
                pairs[pair].Finish<TLanes, TVector>(forces[done + pair]);
            }
        }

        GC.KeepAlive(_memory);
    }

    public void Dispose() => _memory.Dispose();

    /// <summary>The number of sorted tuples of so many indices below n.</summary>
    private static double Tuples(int length, int n) =>
        length == 0 ? 1 : Tuples(length - 1, n) * (n + length - 1) / length;

    /// <summary>count/size, rounded up.</summary>
    private static int Ceiling(int count, int size) => (count + size - 1) / size;

    /// <summary>Reads the couplings from memory once, for all the pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass<TLanes, TVector>(ReadOnlySpan<ForceScratch> pairs)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        float* couplings = _memory.Start;
        for (int tile = 0; tile < _starts.Length; tile++)
        {
            _pulse();
            long[] starts = _starts[tile];
            for (int first = _firstGroups[tile]; first < starts.Length - 1; first += Band)
            {
                int end = Math.Min(first + Band, starts.Length - 1);
                foreach (ForceScratch pair in pairs)
                {
                    Monomials columns = pair.Highest.From(tile * Tile);
                    Monomials spins = pair.Spins;
                    for (int group = first; group < end; group++)
                    {
                        int k = group * Rows;
                        int chunks = (int)((starts[group + 1] - starts[group]) / (Chunk * Rows));
                        float* sums = pair.Sums + (k * SumsPerSpin);
                        Contract<TLanes, TVector>(couplings + starts[group], chunks, columns, spins.From(k), sums);
                    }
                }
            }
        }
    }

    /// <summary>How many chunks of a tile the longest row of a group reaches.</summary>
    private int Chunks(int tile, int group)
    {
        int endRow = Math.Min((group + 1) * Rows, N);
        int longestRow = _below[P - 1][endRow];
        int withinTile = Math.Clamp(longestRow - (tile * Tile), 0, Tile);
        return Ceiling(withinTile, Chunk);
    }
}
