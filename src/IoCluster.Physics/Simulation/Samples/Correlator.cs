using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Averages C_ab(t) = σ_a(t₀ + t)·σ_b(t₀)/N over time origins t₀, on the lags of <see cref="Schedule"/>. The origins of
/// a lag are a quarter to a half of it apart. Closer ones would add little, and this way only two origins are kept for
/// each doubling of the lag.
/// </summary>
internal sealed class Correlator(int n)
{
    /// <summary>Steps between the origins of the shortest lags.</summary>
    private const int Spacing = 4;

    /// <summary>An origin whose step is an odd multiple of 2^l serves the lags below Reach · 2^l.</summary>
    private const int Reach = 4;

    private readonly List<Origin> _origins = [];

    /// <summary>The memory of origins that are no longer needed, so that a step allocates nothing.</summary>
    private readonly Stack<Spins> _spare = [];

    /// <summary>One for each lag that has been passed.</summary>
    private readonly List<Sums> _sums = [];

    /// <summary>(C₁₁ + C₂₂)/2, C₁₂ and C₂₁ at a lag that has been passed.</summary>
    public (double C11, double C12, double C21) this[int lag]
    {
        get
        {
            Sums sums = _sums[lag];
            long terms = sums.Count * n;
            double c11 = lag == 0 ? 1 : sums.Diagonal / (2 * terms);
            return (c11, sums.Upper / terms, sums.Lower / terms);
        }
    }

    /// <summary>To be called at step 0 and after every step.</summary>
    public void Observe(long step, Spins spins)
    {
        if (step % Spacing == 0)
        {
            Spins copy = _spare.TryPop(out Spins spare) ? spare : new Spins(n);
            spins.Both.CopyTo(copy.Both);
            _origins.Add(new Origin(step, copy));
        }

        for (int i = _origins.Count - 1; i >= 0; i--)
        {
            Origin origin = _origins[i];
            long age = step - origin.Step;
            int lag = Schedule.LagIndex(age);
            if (age >= origin.Lifetime)
            {
                _origins.RemoveAt(i);
                _spare.Push(origin.Spins);
            }
            else if (Schedule.Lag(lag) == age)
            {
                Add(lag, spins, origin.Spins);
            }
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_origins.Count);
        foreach ((long step, Spins spins) in _origins)
        {
            writer.Write(step);
            spins.Save(writer);
        }

        writer.Write(_sums.Count);
        foreach ((long count, double diagonal, double upper, double lower) in _sums)
        {
            writer.Write(count);
            writer.Write(diagonal);
            writer.Write(upper);
            writer.Write(lower);
        }
    }

    /// <summary>Fills a new correlator with what <see cref="Save"/> wrote.</summary>
    public void Load(BinaryReader reader)
    {
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            var origin = new Origin(reader.ReadInt64(), new Spins(n));
            origin.Spins.Load(reader);
            _origins.Add(origin);
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            _sums.Add(new Sums(reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()));
        }
    }

    private void Add(int lag, Spins now, Spins origin)
    {
        if (lag == _sums.Count)
        {
            _sums.Add(default);
        }

        Sums sums = _sums[lag];
        _sums[lag] = new Sums(
            sums.Count + 1,
            sums.Diagonal + Dot(now.Both, origin.Both),
            sums.Upper + Dot(now.First, origin.Second),
            sums.Lower + Dot(now.Second, origin.First));
    }

    /// <summary>The spins at a time origin t₀.</summary>
    private readonly record struct Origin(long Step, Spins Spins)
    {
        /// <summary>The age in steps at which it is dropped. The origin at step 0 serves every lag.</summary>
        public long Lifetime => Step == 0 ? long.MaxValue : Reach * LargestPowerOfTwoInStep;

        private long LargestPowerOfTwoInStep => Step & -Step;
    }

    /// <summary>The sums of N (C₁₁ + C₂₂), N C₁₂ and N C₂₁ over so many origins.</summary>
    private readonly record struct Sums(long Count, double Diagonal, double Upper, double Lower);
}
