namespace IoCluster.Sweeps.Grids;

/// <summary>A set of whole numbers that never changes, as a few stretches in rising order that do not touch.</summary>
internal sealed class Ranges
{
    private readonly Stretch[] _stretches;

    private Ranges(Stretch[] stretches)
    {
        _stretches = stretches;
        Count = stretches.Sum(stretch => stretch.Length);
    }

    public static Ranges None { get; } = new([]);

    public IReadOnlyList<Stretch> Stretches => _stretches;

    public long Count { get; }

    public bool IsEmpty => Count == 0;

    public long First => _stretches[0].First;

    /// <summary>The numbers in these stretches, which may overlap and come in any order.</summary>
    public static Ranges Of(params IEnumerable<Stretch> stretches)
    {
        List<Stretch> joined = [];
        foreach (Stretch next in stretches.Where(stretch => !stretch.IsEmpty).OrderBy(stretch => stretch.First))
        {
            bool touchesLast = joined.Count > 0 && next.First <= joined[^1].End;
            if (touchesLast)
            {
                Stretch last = joined[^1];
                joined[^1] = last with { End = Math.Max(last.End, next.End) };
            }
            else
            {
                joined.Add(next);
            }
        }

        return new Ranges([.. joined]);
    }

    public IEnumerable<long> Numbers() => _stretches.SelectMany(stretch => stretch.Numbers());

    /// <summary>Those of its numbers that lie in a stretch.</summary>
    public IEnumerable<Stretch> Within(Stretch stretch)
    {
        if (stretch.IsEmpty)
        {
            yield break;
        }

        int place = FirstThatEndsAfter(stretch.First);
        while (place < _stretches.Length && _stretches[place].First < stretch.End)
        {
            yield return _stretches[place].Within(stretch);
            place++;
        }
    }

    public Ranges Union(Ranges other) => Of(_stretches.Concat(other._stretches));

    public Ranges Intersect(Ranges other) => Of(_stretches.SelectMany(other.Within));

    public Ranges Except(Ranges other) => other.IsEmpty ? this : Of(_stretches.SelectMany(other.MissingFrom));

    /// <summary>Its lowest numbers, at most so many.</summary>
    public Ranges Take(long count)
    {
        List<Stretch> taken = [];
        foreach (Stretch stretch in _stretches)
        {
            taken.Add(stretch.Take(count));
            count -= taken[^1].Length;
        }

        return Of(taken);
    }

    private IEnumerable<Stretch> MissingFrom(Stretch stretch)
    {
        long first = stretch.First;
        foreach (Stretch present in Within(stretch))
        {
            yield return new Stretch(first, present.First);
            first = present.End;
        }

        yield return new Stretch(first, stretch.End);
    }

    private int FirstThatEndsAfter(long number)
    {
        int low = 0;
        int high = _stretches.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (_stretches[middle].End <= number)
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
