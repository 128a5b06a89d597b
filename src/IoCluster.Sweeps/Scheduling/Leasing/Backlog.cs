using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>Cuts the units that need work into tasks, in the book's order. No unit is in two tasks.</summary>
internal sealed class Backlog
{
    /// <summary>One search for a unit that suits a worker ends after so many stretches, to bound its time.</summary>
    private const int MostPassedOver = 1 << 16;

    private static readonly Comparer<OpenTask> ByFirstUnit =
        Comparer<OpenTask>.Create((a, b) => a.Units.First.CompareTo(b.Units.First));

    private readonly Book _book;
    private readonly IEnumerator<Stretch> _order;
    private readonly SortedSet<OpenTask> _tasks = new(ByFirstUnit);
    private readonly Marks _taken = new();
    private readonly List<OpenTask> _returned = [];

    /// <summary>
    /// The stretches that are next in turn and may still have free units. Units that came back stand at the front.
    /// </summary>
    private readonly LinkedList<Stretch> _due = [];

    public Backlog(Book book)
    {
        _book = book;
        _order = book.Order().GetEnumerator();
        book.Reopened += PutFirst;
    }

    /// <summary>Every task, leased or not, in the order of its first unit.</summary>
    public IReadOnlyCollection<OpenTask> Tasks => _tasks;

    /// <summary>The tasks that wait for another lease.</summary>
    public IReadOnlyList<OpenTask> Returned => _returned;

    /// <summary>Roughly how many units are in no task and need work.</summary>
    public long FreeCount => Math.Max(0, _book.UnitCount - _book.SettledCount - _taken.Count);

    public bool HasFree => WithFreeUnits(_due.First) is not null;

    public bool IsTaken(long unit) => _taken[unit];

    public Ranges Unsettled(OpenTask task) => _book.Unsettled(task.Units);

    public bool NeedsWork(OpenTask task) =>
        task.Units.Stretches.Any(units => _book.NextUnsettled(units.First) < units.End);

    /// <summary>The oldest returned task that suits, if there is one.</summary>
    public OpenTask? TakeReturned(Predicate<OpenTask> suits)
    {
        OpenTask? task = _returned.Find(suits);
        if (task is not null)
        {
            _returned.Remove(task);
        }

        return task;
    }

    /// <summary>A new task of at most so many units, from the first free one that there is room for.</summary>
    public OpenTask? Cut(int length, Predicate<long> hasRoomFor)
    {
        var cutting = new Cutting(length, hasRoomFor, _taken);
        LinkedListNode<Stretch>? node = WithFreeUnits(_due.First);
        for (int tried = 0; node is not null && tried < MostPassedOver; tried++)
        {
            foreach (Stretch free in FreeIn(node.Value).TakeWhile(_ => cutting.Room > 0))
            {
                _book.Pick(free, cutting);
            }

            node = cutting.Room > 0 ? WithFreeUnits(node.Next) : null;
        }

        return cutting.ToTask() is { } task ? Add(task) : null;
    }

    /// <summary>Keeps a task that has no lease for another worker.</summary>
    public void Return(OpenTask task) => _returned.Add(task);

    /// <summary>Replaces a task by two returned ones, each with half of what it still needs.</summary>
    public void Split(OpenTask task, int losses)
    {
        Ranges units = Unsettled(task);
        Ranges half = units.Take(units.Count / 2);
        Dissolve(task);
        Return(Add(new OpenTask(half, task.Memory) { Losses = losses }));
        Return(Add(new OpenTask(units.Except(half), task.Memory) { Losses = losses }));
    }

    /// <summary>Forgets a task. Those of its units that still need work are free again.</summary>
    public void Dissolve(OpenTask task)
    {
        _tasks.Remove(task);
        _returned.Remove(task);
        MarkTaken(task, false);
        PutFirst(Unsettled(task));
    }

    private OpenTask Add(OpenTask task)
    {
        _tasks.Add(task);
        MarkTaken(task, true);
        return task;
    }

    private void MarkTaken(OpenTask task, bool isTaken)
    {
        foreach (Stretch units in task.Units.Stretches)
        {
            _taken.Set(units, isTaken);
        }
    }

    private void PutFirst(Ranges units)
    {
        foreach (Stretch stretch in units.Stretches.Reverse())
        {
            _due.AddFirst(stretch);
        }
    }

    private IEnumerable<Stretch> FreeIn(Stretch stretch) => _book.Unsettled(stretch).SelectMany(_taken.Unmarked);

    /// <summary>
    /// The first stretch from this one on that has free units. Stretches with none are dropped on the way, and new ones
    /// are taken from the book's order.
    /// </summary>
    private LinkedListNode<Stretch>? WithFreeUnits(LinkedListNode<Stretch>? node)
    {
        while (node is not null || _order.MoveNext())
        {
            node ??= _due.AddLast(_order.Current);
            if (FreeIn(node.Value).FirstOrDefault() is { IsEmpty: false } free)
            {
                node.Value = node.Value with { First = free.First };
                return node;
            }

            LinkedListNode<Stretch> spent = node;
            node = node.Next;
            _due.Remove(spent);
        }

        return null;
    }
}
