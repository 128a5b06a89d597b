namespace IoCluster.Sweeps.Grids;

/// <summary>The whole numbers from <c>First</c> up to <c>End</c>, which is not included.</summary>
internal readonly record struct Stretch(long First, long End)
{
    public long Length => End - First;

    public bool IsEmpty => End <= First;

    public static Stretch Of(long first, long length = 1) => new(first, first + length);

    public bool Contains(long number) => number >= First && number < End;

    /// <summary>The numbers that are in both. It may be empty.</summary>
    public Stretch Within(Stretch other)
    {
        long first = Math.Max(First, other.First);
        return new Stretch(first, Math.Max(first, Math.Min(End, other.End)));
    }

    /// <summary>Its first numbers, at most so many.</summary>
    public Stretch Take(long count) => Of(First, Math.Min(Length, count));

    public IEnumerable<long> Numbers()
    {
        for (long number = First; number < End; number++)
        {
            yield return number;
        }
    }
}
