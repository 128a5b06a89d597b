using System.IO.Hashing;
using System.Text;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// The newest state of one run or start, with its values: all that a worker needs to carry it on. It is kept in the
/// snapshot store, where it replaces the one before. To lose it costs time, and never changes a result.
/// </summary>
/// <param name="Name">What it is known by, in any sweep. See <see cref="NameOf"/>.</param>
/// <param name="Revision">The revision of the solver that computed it.</param>
/// <param name="Run">The run.</param>
internal sealed record SavedRun(string Name, int Revision, Run Run) : JournalRecord
{
    /// <summary>
    /// The number that it is stored under. If two names share a number, each overwrites the other's state. That costs
    /// time, and changes no result.
    /// </summary>
    public static long KeyOf(string name) => (long)(XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(name)) >> 1);

    /// <summary>
    /// The solver, the settings that change its numbers, the coordinates and the index. A parameter that has its value
    /// when absent is left out, so that a name stays the same when a release adds one.
    /// </summary>
    public static string NameOf(SolverSetup setup, double[] point, int index, bool isStart)
    {
        IEnumerable<string> settings =
            from setting in setup.Kind.Settings
            let value = setup.Values.GetValueOrDefault(setting.Name)
            where setup.DependsOn(setting) && value != setting.CanonicalWhenAbsent
            where !(isStart && setting.ComesAfterStart)
            select $"{setting.Name}={value}";
        IEnumerable<string> coordinates =
            from pair in setup.Kind.Axes.Zip(setup.Kind.Plainest(point))
            where pair.First.WhenAbsent is null || pair.First.AbsentValue != pair.Second
            select $"{pair.First.Name}={Numbers.Format(pair.Second)}";
        string values = string.Join(' ', settings.Concat(coordinates).Order(StringComparer.Ordinal));
        return $"{setup.Kind.Name} {values} {(isStart ? "start" : "run")} {Numbers.Format(index)}";
    }

    /// <summary>
    /// The states that are worth saving: the furthest under each name, if it is ahead of the stored one.
    /// </summary>
    public static SavedRun[] Ahead(IReadOnlyCollection<SavedRun> states, IJournalReader journal)
    {
        IEnumerable<SavedRun> furthest = states.OrderByDescending(state => state.Rank).DistinctBy(state => state.Name);
        return states.Count == 0
            ? []
            : journal.WithStates<SavedRun[]>(find => [.. furthest.Where(state => state.IsAheadOf(find(state.Name)))]);
    }

    private (int, long) Rank => (Revision, Run.Progress);

    private bool IsAheadOf(SavedRun? other) => other is null || Rank.CompareTo(other.Rank) > 0;
}
