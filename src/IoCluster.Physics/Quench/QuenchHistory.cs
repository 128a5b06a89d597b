namespace IoCluster.Physics.Quench;

/// <summary>
/// The readings of a quench from t = 0 to <see cref="End"/>. It is only ever added to, so a reading has the same bits
/// however far the run has gone beyond it.
/// </summary>
internal sealed class QuenchHistory
{
    /// <summary>
    /// A passage is looked for at this many times of a piece: twice as many as its polynomials have terms.
    /// </summary>
    private const int TimesPerPiece = 2 * Gauss.Count;

    private readonly List<Piece> _pieces;
    private readonly double _initialEnergy;
    private readonly double _waitingTime;

    public QuenchHistory(double initialEnergy, double waitingTime)
        : this(initialEnergy, waitingTime, [])
    {
    }

    private QuenchHistory(double initialEnergy, double waitingTime, List<Piece> pieces)
    {
        _initialEnergy = initialEnergy;
        _waitingTime = waitingTime;
        _pieces = pieces;
    }

    public double End => _pieces.Count == 0 ? 0 : _pieces[^1].End;

    /// <exception cref="InvalidDataException">These are not the bytes of a history.</exception>
    public static QuenchHistory FromBytes(ReadOnlySpan<byte> bytes) => StateBytes.Read(bytes, Read);

    public static QuenchHistory Read(BinaryReader reader)
    {
        double initialEnergy = reader.ReadDouble();
        double waitingTime = reader.ReadDouble();
        return new QuenchHistory(initialEnergy, waitingTime, reader.ReadList(Piece.Read));
    }

    public byte[] ToBytes() => StateBytes.Write(Write);

    public void Write(BinaryWriter writer)
    {
        writer.Write(_initialEnergy);
        writer.Write(_waitingTime);
        writer.WriteList(_pieces, piece => piece.Write(writer));
    }

    public void Add(Piece piece) => _pieces.Add(piece);

    /// <exception cref="ArgumentOutOfRangeException">The run has not reached this time, or has not begun.</exception>
    public QuenchReading At(double time)
    {
        if (!(time >= 0 && time <= End && End > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(time), time, "The quench has no reading at this time.");
        }

        QuenchReading reading = _pieces[IndexOf(time)].At(time);
        if (time == 0)
        {
            // Adding 0 turns −0 into 0.
            reading = reading with { Energy1 = _initialEnergy + 0, Energy2 = _initialEnergy + 0, Overlap = 0 };
        }

        if (time > _waitingTime)
        {
            return reading;
        }

        if (time == _waitingTime)
        {
            return reading with { C11 = 1, C12 = reading.Overlap, C21 = reading.Overlap, C22 = 1, Chi11 = 0 };
        }

        const double None = double.NaN;
        return reading with { C11 = None, C12 = None, C21 = None, C22 = None, Chi11 = None };
    }

    /// <summary>Rising times from 0 to the given one, or to <see cref="End"/>, that resolve the curves.</summary>
    public double[] CurveTimes(double until)
    {
        double last = Math.Min(until, End);
        IEnumerable<double> onPieces = _pieces.SelectMany(piece => Times(piece, Gauss.Count));
        IEnumerable<double> earlier = onPieces.Append(0).Append(_waitingTime).Where(time => time < last);
        return [.. earlier.Append(last).Distinct().Order()];
    }

    /// <summary>
    /// The first time at which the mean energy is at or below the target, or null if there is none up to the given
    /// time. Its error reaches to where the energy would pass if it were lower, or higher, by its own error.
    /// </summary>
    public Passage? FirstPassage(double target, double until)
    {
        if (_initialEnergy <= target)
        {
            return new Passage(Time: 0, Error: 0);
        }

        double last = Math.Min(until, End);
        if (FirstTimeAt(target, errors: 0, last) is not { } time)
        {
            return null;
        }

        double earliest = FirstTimeAt(target, errors: -1, last) ?? time;

        // If the higher energy has not passed yet, it may never do so.
        double latest = FirstTimeAt(target, errors: 1, last) ?? double.PositiveInfinity;
        return new Passage(time, Math.Max(time - earliest, latest - time));
    }

    /// <summary>Evenly spaced times after the piece's start, of which the last is its end.</summary>
    private static IEnumerable<double> Times(Piece piece, int count)
    {
        for (int k = 1; k < count; k++)
        {
            yield return piece.Start + (piece.Length * k / count);
        }

        yield return piece.End;
    }

    /// <summary>
    /// The first time at which the energy, moved by so many of its errors, is at or below the target.
    /// </summary>
    private double? FirstTimeAt(double target, int errors, double last)
    {
        foreach (Piece piece in _pieces.TakeWhile(piece => piece.Start < last))
        {
            double level = target - (errors * piece.EnergyError);
            bool HasPassed(double time) => piece.EnergyAt(time) <= level;
            double before = piece.Start;
            foreach (double time in TimesAndMinima(piece))
            {
                if (HasPassed(time))
                {
                    double passage = Bracket.FirstPassed(HasPassed, before, time);
                    return passage <= last ? passage : null;
                }

                before = time;
            }
        }

        return null;
    }

    /// <summary>
    /// Rising times on a piece, with the minima of its energy, since a dip may only just reach a target.
    /// </summary>
    private static IEnumerable<double> TimesAndMinima(Piece piece)
    {
        // The slope is taken over this share of the piece. The energy at the minimum is then wrong by its square.
        double nudge = 1e-6 * piece.Length;
        bool Rises(double time) => piece.EnergyAt(time + nudge) > piece.EnergyAt(time - nudge);
        double before = piece.Start;
        foreach (double time in Times(piece, TimesPerPiece))
        {
            if (Rises(time) && !Rises(before))
            {
                yield return Bracket.FirstPassed(Rises, before, time);
            }

            yield return time;
            before = time;
        }
    }

    /// <summary>The first piece that ends at or after this time.</summary>
    private int IndexOf(double time)
    {
        int low = 0;
        int high = _pieces.Count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (_pieces[middle].End < time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
