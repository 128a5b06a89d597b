using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Averages C_ab(t) = σ_a(t₀ + t)·σ_b(t₀)/N over time origins t₀, on the lags of <see cref="Schedule"/>. The origins of
/// a lag are a quarter to a half of it apart: closer ones would add little, and only two need be kept for each
/// doubling.
/// </summary>
internal sealed class Correlator(int n)
{
    /// <summary>Steps between the origins of the shortest lags.</summary>
    private const int Spacing = 4;

    /// <summary>An origin whose step is an odd multiple of 2^l serves the lags below Reach · 2^l.</summary>
    private const int Reach = 4;

    private readonly List<(long Step, Spins Spins)> _origins = [];
    private readonly Stack<Spins> _spare = [];
    private readonly List<(long Count, double Diagonal, double Upper, double Lower)> _sums = [];

    /// <summary>(C₁₁ + C₂₂)/2, C₁₂ and C₂₁ at a lag that has been passed.</summary>
    public (double C11, double C12, double C21) this[int lag]
    {
        get
        {
            (long count, double diagonal, double upper, double lower) = _sums[lag];
            return (lag == 0 ? 1 : diagonal / (2 * count * n), upper / (count * n), lower / (count * n));
        }
    }

    /// <summary>To be called at step 0 and after every step.</summary>
    public void Observe(long step, Spins spins)
    {
        if (step % Spacing == 0)
        {
            Spins copy = _spare.TryPop(out Spins spare) ? spare : new Spins(n);
            spins.Both.CopyTo(copy.Both);
            _origins.Add((step, copy));
        }

        for (int i = _origins.Count - 1; i >= 0; i--)
        {
            (long start, Spins origin) = _origins[i];
            int lag = Schedule.LagIndex(step - start);
            if (start > 0 && step - start >= Reach * (start & -start))
            {
                _origins.RemoveAt(i);
                _spare.Push(origin);
            }
            else if (Schedule.Lag(lag) == step - start)
            {
                Add(lag, spins, origin);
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
            _origins.Add((reader.ReadInt64(), new Spins(n)));
            _origins[^1].Spins.Load(reader);
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            _sums.Add((reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()));
        }
    }

    private void Add(int lag, Spins now, Spins origin)
    {
        if (lag == _sums.Count)
        {
            _sums.Add(default);
        }

        (long count, double diagonal, double upper, double lower) = _sums[lag];
        _sums[lag] = (
            count + 1,
            diagonal + Dot(now.Both, origin.Both),
            upper + Dot(now.First, origin.Second),
            lower + Dot(now.Second, origin.First));
    }
}
