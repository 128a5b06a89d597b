namespace IoCluster.Sweeps.Grids;

/// <summary>
/// Distinct points in the order in which they were added, each of which can be found by its coordinates. It is a hash
/// table of their numbers, since a dictionary would take four times the memory.
/// </summary>
internal sealed class PointIndex
{
    /// <summary>A table that is fuller than this gets slow.</summary>
    private const double FullestShare = 0.7;

    private readonly Frame _frame;
    private readonly int _width;
    private double[] _typed;

    /// <summary>The number of a point plus one, or 0 for an empty slot.</summary>
    private int[] _slots = [];

    /// <param name="frame">What the typed values stand for.</param>
    /// <param name="expected">About how many points there will be, so that their memory is taken only once.</param>
    public PointIndex(Frame frame, int expected)
    {
        _frame = frame;
        _width = frame.Axes.Count;

        // The room to spare is for hidden baselines, which are added after the rows.
        int capacity = expected + (expected / 64) + 64;
        _typed = new double[capacity * _width];
        Rehash((int)(expected / FullestShare * 1.02) + 128);
    }

    public int Count { get; private set; }

    /// <summary>The typed values of one point after the other.</summary>
    public ReadOnlyMemory<double> Values => _typed.AsMemory(0, Count * _width);

    public ReadOnlySpan<double> this[int index] => _typed.AsSpan(index * _width, _width);

    public int IndexOf(ReadOnlySpan<double> point) => _slots[SlotOf(point)] - 1;

    /// <summary>Adds a point unless it is there already, and returns its number.</summary>
    public int Add(ReadOnlySpan<double> typed)
    {
        Span<double> point = stackalloc double[_frame.Dimension];
        _frame.ToPoint(typed, point);
        int slot = SlotOf(point);
        if (_slots[slot] > 0)
        {
            return _slots[slot] - 1;
        }

        if ((Count + 1) * _width > _typed.Length)
        {
            Array.Resize(ref _typed, (Count + (Count / 2)) * _width);
        }

        typed.CopyTo(_typed.AsSpan(Count * _width));
        Count++;
        _slots[slot] = Count;
        if (Count > FullestShare * _slots.Length)
        {
            Rehash(2 * _slots.Length);
        }

        return Count - 1;
    }

    /// <summary>Moves so many of the last points to the front.</summary>
    public void MoveToFront(int count)
    {
        double[] moved = Values[^(count * _width)..].ToArray();
        Values[..^moved.Length].CopyTo(_typed.AsMemory(moved.Length));
        moved.CopyTo(_typed, 0);
        foreach (ref int slot in _slots.AsSpan())
        {
            if (slot > 0)
            {
                int newNumber = (slot - 1 + count) % Count;
                slot = newNumber + 1;
            }
        }
    }

    private void Rehash(int length)
    {
        _slots = new int[length];
        Span<double> point = stackalloc double[_frame.Dimension];
        for (int index = 0; index < Count; index++)
        {
            _frame.ToPoint(this[index], point);
            _slots[SlotOf(point)] = index + 1;
        }
    }

    /// <summary>The slot that holds this point, or the empty one where it belongs.</summary>
    private int SlotOf(ReadOnlySpan<double> point)
    {
        Span<double> held = stackalloc double[point.Length];
        int slot = (int)((uint)PointComparer.Hash(point) % (uint)_slots.Length);
        for (; _slots[slot] > 0; slot = (slot + 1) % _slots.Length)
        {
            _frame.ToPoint(this[_slots[slot] - 1], held);
            if (point.SequenceEqual(held))
            {
                break;
            }
        }

        return slot;
    }
}
