using System.Numerics;

namespace IoCluster.Sweeps.Grids;

/// <summary>A set of whole numbers at one bit each. A page that is empty or full needs no bits.</summary>
internal sealed class Marks
{
    private const int PageBits = 14;
    private const int PageLength = 1 << PageBits;

    private readonly Dictionary<long, Page> _pages = [];

    /// <summary>Neighbouring numbers mostly come together, so the page that was used last is tried first.</summary>
    private Page? _latest;

    public long Count { get; private set; }

    public bool this[long index]
    {
        get => (Word(index) & Bit(index)) != 0;
        set => SetBits(index, Bit(index), value);
    }

    /// <summary>Adds or removes the numbers of a stretch.</summary>
    public void Set(Stretch stretch, bool value)
    {
        for (long index = stretch.First; index < stretch.End; index = NextWord(index))
        {
            bool nothingIsLeftToRemove = !value && Count == 0;
            if (nothingIsLeftToRemove)
            {
                return;
            }

            SetBits(index, BitsFrom(index, stretch.End), value);
        }
    }

    public long CountIn(Stretch stretch)
    {
        long count = 0;
        for (long index = stretch.First; index < stretch.End && Count > 0; index = NextWord(index))
        {
            count += BitOperations.PopCount(Word(index) & BitsFrom(index, stretch.End));
        }

        return count;
    }

    /// <summary>The numbers of a stretch that are in the set.</summary>
    public IEnumerable<Stretch> Marked(Stretch stretch) => Count == 0 ? [] : Stretches(stretch, marked: true);

    /// <summary>The numbers of a stretch that are not in the set.</summary>
    public IEnumerable<Stretch> Unmarked(Stretch stretch) => Stretches(stretch, marked: false);

    /// <summary>The first number from <paramref name="index"/> on that is not in the set.</summary>
    public long NextUnmarked(long index) => Next(index, long.MaxValue, marked: false);

    private static ulong Bit(long index) => 1UL << (int)(index & 63);

    private static long NextWord(long index) => (index | 63) + 1;

    private static long NextPage(long index) => (index | (PageLength - 1L)) + 1;

    /// <summary>In the word that holds this number: the bits for the numbers from it up to the end.</summary>
    private static ulong BitsFrom(long index, long end)
    {
        ulong beforeEnd = end >= NextWord(index) ? ulong.MaxValue : Bit(end) - 1;
        return beforeEnd & ~(Bit(index) - 1);
    }

    private static long WordPlace(long index) => (index & (PageLength - 1)) >> 6;

    private IEnumerable<Stretch> Stretches(Stretch stretch, bool marked)
    {
        long first = Next(stretch.First, stretch.End, marked);
        while (first < stretch.End)
        {
            long end = Next(first, stretch.End, !marked);
            yield return new Stretch(first, end);
            first = Next(end, stretch.End, marked);
        }
    }

    /// <summary>The first number from this one on that is marked or not, as asked. If there is none, the end.</summary>
    private long Next(long index, long end, bool marked)
    {
        while (index < end)
        {
            ulong hits = (marked ? Word(index) : ~Word(index)) & BitsFrom(index, end);
            if (hits != 0)
            {
                return (index & ~63L) + BitOperations.TrailingZeroCount(hits);
            }

            bool pageIsUniform = PageOf(index)?.Words is null;
            index = pageIsUniform ? NextPage(index) : NextWord(index);
        }

        return end;
    }

    private Page? PageOf(long index)
    {
        long key = index >> PageBits;
        if (_latest?.Key == key)
        {
            return _latest;
        }

        if (_pages.Count == 0 || !_pages.TryGetValue(key, out Page? page))
        {
            return null;
        }

        _latest = page;
        return page;
    }

    private ulong Word(long index) => PageOf(index) switch
    {
        null => 0,
        { Words: { } words } => words[WordPlace(index)],
        _ => ulong.MaxValue,
    };

    private void SetBits(long index, ulong bits, bool value)
    {
        ulong changes = bits & (value ? ~Word(index) : Word(index));
        if (changes == 0)
        {
            return;
        }

        long key = index >> PageBits;
        int gain = BitOperations.PopCount(changes) * (value ? 1 : -1);
        if (PageOf(index) is not { } page)
        {
            page = new Page(key);
            _pages[key] = page;
        }

        // A full page gets its bits back before one of them is cleared.
        page.Words ??= [.. Enumerable.Repeat(ulong.MaxValue, PageLength / 64)];
        page.Words[WordPlace(index)] ^= changes;
        page.Count += gain;
        Count += gain;
        if (page.Count == PageLength)
        {
            page.Words = null;
        }
        else if (page.Count == 0)
        {
            _pages.Remove(key);
            _latest = null;
        }
    }

    private sealed class Page(long key)
    {
        public long Key { get; } = key;

        /// <summary>Null when every bit is set.</summary>
        public ulong[]? Words { get; set; } = new ulong[PageLength / 64];

        public int Count { get; set; }
    }
}
