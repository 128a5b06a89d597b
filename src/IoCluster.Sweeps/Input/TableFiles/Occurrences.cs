namespace IoCluster.Sweeps.Input;

/// <summary>The lines or rows that were passed over for one reason: how many, and the first few.</summary>
internal sealed class Occurrences(string reason)
{
    private const int MostNamed = 5;

    private readonly List<int> _first = [];

    public string Reason => reason;

    public long Count { get; private set; }

    public void Add(int number)
    {
        Count++;
        if (Count <= MostNamed)
        {
            _first.Add(number);
        }
    }

    /// <summary>Such as "line 3, line 5 and 20 more".</summary>
    public string List(Func<int, string> nameOf)
    {
        string named = string.Join(", ", _first.Select(nameOf));
        return Count > MostNamed ? $"{named} and {Count - MostNamed} more" : named;
    }
}
