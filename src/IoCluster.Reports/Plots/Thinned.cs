namespace IoCluster.Reports.Plots;

/// <summary>
/// A map that keeps all its keys up to a limit, and beyond it the first, the last and a fair sample of the others:
/// those with the smallest hashes. Which ones stay does not depend on the order in which they come, and one that stays
/// was never dropped.
/// </summary>
internal sealed class Thinned<TKey, TValue>(int limit, IComparer<TKey> order, Func<TKey, ulong> hash)
    where TKey : notnull
{
    private readonly SortedDictionary<TKey, TValue> _items = new(order);

    /// <summary>The keys between the ends. The one with the largest hash is the next to be dropped.</summary>
    private readonly PriorityQueue<TKey, ulong> _inner = new(Comparer<ulong>.Create((a, b) => b.CompareTo(a)));

    private (TKey First, TKey Last)? _ends;
    private ulong _leastDroppedHash = ulong.MaxValue;

    /// <summary>Whether some keys were dropped.</summary>
    public bool IsThinned => _leastDroppedHash < ulong.MaxValue;

    /// <summary>In the order of their keys.</summary>
    public IReadOnlyCollection<KeyValuePair<TKey, TValue>> Items => _items;

    /// <summary>The value of a key, made if it is new. It is the default if the key is not kept.</summary>
    public TValue? Keep(TKey key, Func<TValue> create)
    {
        (TKey first, TKey last) = _ends ?? (key, key);
        int toFirst = order.Compare(key, first);
        int toLast = order.Compare(key, last);
        bool isBetweenEnds = toFirst > 0 && toLast < 0;
        if (isBetweenEnds && hash(key) >= _leastDroppedHash)
        {
            return default;
        }

        if (!_items.TryGetValue(key, out TValue? value))
        {
            value = create();
            _items[key] = value;
            TKey newFirst = toFirst < 0 ? key : first;
            TKey newLast = toLast > 0 ? key : last;
            _ends = (newFirst, newLast);
            if (_items.Count > 2)
            {
                TKey displacedEnd = toFirst < 0 ? first : last;
                bool isNewEnd = toFirst < 0 || toLast > 0;
                Admit(isNewEnd ? displacedEnd : key);
            }
        }

        return value;
    }

    /// <summary>Takes in a key that lies between the ends, and drops one if there are too many.</summary>
    private void Admit(TKey key)
    {
        _inner.Enqueue(key, hash(key));
        if (_inner.Count > limit - 2 && _inner.TryDequeue(out TKey? dropped, out ulong droppedHash))
        {
            _leastDroppedHash = Math.Min(_leastDroppedHash, droppedHash);
            _items.Remove(dropped);
        }
    }
}
