namespace IoCluster.Physics.Simulation;

/// <summary>
/// Brings both copies into equilibrium on quenched couplings, by replica exchange of a length that it chooses.
/// </summary>
/// <remarks>
/// A trial lasts until every replica has made a round trip, so a rugged landscape gets more time than a smooth one. To
/// stop there would favour the moments at which no replica sits in a deep valley. So the end is fixed at a multiple of
/// the trial, and nothing that happens afterwards can move it.
/// </remarks>
internal sealed class TemperedStart : IDisposable
{
    /// <summary>
    /// The whole start is so many trials long, where the highest power is 2, 3 and 4. At p = 4 the deep valleys are
    /// narrow, and replicas make round trips long before they find them: after three trials the energy at N = 32,
    /// T = 0.7 is 0.004 too high.
    /// </summary>
    private static readonly double[] TrialsInAll = [3, 3, 12];

    /// <summary>A trial is at least so many sweeps long, even where one trajectory forgets everything.</summary>
    private const int ShortestTrial = 12;

    /// <summary>
    /// A trial gives up after this many sweeps times the square of the rungs, and times the effort. That is about a
    /// hundred times what it takes in a liquid.
    /// </summary>
    private const int Patience = 1000;

    private readonly Hamiltonian _hamiltonian;
    private readonly ReplicaExchange _chains;
    private readonly double _longestTrial;

    /// <summary>The sweeps in a quarter of the start, or 0 during the trial.</summary>
    private long _quarter;

    private bool _isMixed;
    private double _energyShift;
    private double _alignmentShift;

    /// <param name="key">Which start.</param>
    /// <param name="saved">What <see cref="Save"/> gave for the same key before the end, or nothing to begin.</param>
    /// <param name="pulse">The first value of <see cref="Pulse"/>.</param>
    public TemperedStart(StartKey key, byte[] saved, Action pulse)
    {
        Key = key;
        Pulse = pulse;
        var ladder = new Ladder(key.Landscape);
        _longestTrial = key.Effort * Patience * ladder.Count * ladder.Count;
        _hamiltonian = new Hamiltonian(key.Landscape, () => Pulse(), ladder.Count);
        try
        {
            key.Draw(_hamiltonian.Terms, pulse);
            _chains = new ReplicaExchange(key.Landscape, _hamiltonian, ladder, key.Random(RandomUse.Start));
            if (saved.Length > 0)
            {
                Load(saved);
            }
        }
        catch
        {
            _hamiltonian.Dispose();
            throw;
        }
    }

    public StartKey Key { get; }

    public long Sweeps => _chains.Sweeps;

    public bool IsFinished => !IsInTrial && Sweeps >= 4 * _quarter;

    /// <summary>
    /// Called many times a second during long work. It may throw, and the start is then of no more use.
    /// </summary>
    public Action Pulse { get; set; }

    /// <summary>The verdict on a finished start.</summary>
    public StartReport Report => new(_isMixed, Sweeps, _energyShift, _alignmentShift);

    private bool IsInTrial => _quarter == 0;

    /// <summary>
    /// An upper bound on the memory of a start, in bytes. Beside the couplings it holds seven pairs of vectors for each
    /// rung, of which two are saved.
    /// </summary>
    public static double Bytes(Landscape landscape) =>
        Hamiltonian.Bytes(landscape, new Ladder(landscape).Count) + (4 * SavedBytes(landscape));

    /// <summary>About how many bytes <see cref="Save"/> gives: each replica, and where its round trip began.</summary>
    public static double SavedBytes(Landscape landscape)
    {
        // Each rung has both for each copy. The extra floats allow for padding and for a replica's counters.
        const double VectorsPerRung = 4;
        const int ExtraFloats = 16;
        return VectorsPerRung * new Ladder(landscape).Count * (landscape.N + ExtraFloats) * sizeof(float);
    }

    /// <summary>
    /// The length of a start whose trial took so many sweeps. Its last two quarters are compared, and must come after
    /// the trial, so it is at least two trials long.
    /// </summary>
    public static double SweepsAfter(Landscape landscape, double trial, double effort)
    {
        double trials = Math.Max(2, TrialsInAll[landscape.Degree - 2] * effort);
        return trials * Math.Max(ShortestTrial, trial);
    }

    /// <summary>Takes one sweep.</summary>
    public void Advance()
    {
        _chains.Sweep();
        if (IsInTrial)
        {
            EndTrialIfDue();
        }
        else if (Sweeps > 2 * _quarter)
        {
            // A shift is the mean over the fourth quarter less that over the third.
            double sign = Sweeps > 3 * _quarter ? 1 : -1;
            double weight = sign / _quarter;
            _energyShift += weight * _chains.Energy;
            _alignmentShift += weight * Key.Landscape.Alignment(_chains.Overlap);
        }
    }

    /// <summary>
    /// Everything but the couplings. Of a finished start that is only the two copies, in equilibrium.
    /// </summary>
    public byte[] Save()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        if (IsFinished)
        {
            _chains.Coldest.Save(writer);
            return stream.ToArray();
        }

        writer.Write(_quarter);
        writer.Write(_isMixed);
        writer.Write(_energyShift);
        writer.Write(_alignmentShift);
        _chains.Save(writer);
        return stream.ToArray();
    }

    public void Dispose() => _hamiltonian.Dispose();

    private void Load(byte[] saved)
    {
        using var reader = new BinaryReader(new MemoryStream(saved));
        _quarter = reader.ReadInt64();
        _isMixed = reader.ReadBoolean();
        _energyShift = reader.ReadDouble();
        _alignmentShift = reader.ReadDouble();
        _chains.Load(reader);
    }

    private void EndTrialIfDue()
    {
        _isMixed = _chains.Trips.AllHaveMadeOne;
        bool isDecided = _isMixed || Sweeps >= _longestTrial;
        if (Sweeps < ShortestTrial || !isDecided)
        {
            return;
        }

        // A start that gave up goes on only for as long as its report needs.
        double effort = _isMixed ? Key.Effort : 0;
        double sweepsInAll = SweepsAfter(Key.Landscape, trial: Sweeps, effort);
        _quarter = (long)Math.Ceiling(sweepsInAll / 4);
    }
}
