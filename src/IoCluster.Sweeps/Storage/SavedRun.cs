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
    /// <summary>A state of a later revision is ahead of any of an earlier one.</summary>
    private (int, long) Rank => (Revision, Run.Progress);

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
        IEnumerable<string> parameters = SettingsInName(setup, isStart).Concat(CoordinatesInName(setup.Kind, point));
        string values = string.Join(' ', parameters.Order(StringComparer.Ordinal));
        string role = isStart ? "start" : "run";
        return $"{setup.Kind.Name} {values} {role} {Numbers.Format(index)}";
    }

    /// <summary>
    /// The states that are worth saving: the furthest under each name, if it is ahead of the stored one.
    /// </summary>
    public static SavedRun[] Ahead(IReadOnlyCollection<SavedRun> states, IJournalReader journal)
    {
        if (states.Count == 0)
        {
            return [];
        }

        IEnumerable<SavedRun> furthest = states.OrderByDescending(state => state.Rank).DistinctBy(state => state.Name);
        SavedRun[] AheadOfStored(FindState find) => [.. furthest.Where(state => state.IsAheadOf(find(state.Name)))];
        return journal.WithStates(AheadOfStored);
    }

    private static IEnumerable<string> SettingsInName(SolverSetup setup, bool isStart)
    {
        foreach (Setting setting in setup.Kind.Settings)
        {
            string? value = setup.Values.GetValueOrDefault(setting.Name);
            bool matters = setup.DependsOn(setting) && !(isStart && setting.ComesAfterStart);
            if (matters && value != setting.CanonicalWhenAbsent)
            {
                yield return $"{setting.Name}={value}";
            }
        }
    }

    private static IEnumerable<string> CoordinatesInName(SolverKind kind, double[] point)
    {
        foreach ((Axis axis, double value) in kind.Axes.Zip(kind.Plainest(point)))
        {
            bool isAsIfAbsent = axis.WhenAbsent is not null && value == axis.AbsentValue;
            if (!isAsIfAbsent)
            {
                yield return $"{axis.Name}={Numbers.Format(value)}";
            }
        }
    }

    private bool IsAheadOf(SavedRun? other) => other is null || Rank.CompareTo(other.Rank) > 0;
}
