using System.IO.Hashing;
using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// A parameter that is the same for the whole sweep. <c>Canonical</c> checks a value and gives its one spelling.
/// </summary>
internal sealed record Setting(string Name, string Meaning, Func<string, string> Canonical) : Parameter(Name, Meaning)
{
    public const string Off = "none";

    /// <summary>
    /// True if the setting only says how many runs are wanted or how far they go, and changes no number in them. Runs
    /// stored under another value are then used again.
    /// </summary>
    public bool OnlyExtends { get; init; }

    /// <summary>
    /// An exception to <see cref="OnlyExtends"/>: under settings that pass this test, the value does change the runs.
    /// </summary>
    public Predicate<SolverSetup>? ChangesRunsWhen { get; init; }

    /// <summary>True if <see cref="Off"/> takes back the value that a folder or a sweep file gives it.</summary>
    public bool CanBeOff { get; init; }

    /// <summary>Another default, which holds where the setting with this name has a value.</summary>
    public (string Setting, string Value)? DefaultWith { get; init; }

    /// <summary>True if a start is the same whatever this is, so that one start serves all its values.</summary>
    public bool ComesAfterStart { get; init; }

    /// <summary>
    /// For a setting whose value is a table that users keep in a file. The sweep holds the values and not the name, so
    /// they reach every worker and stay in the folder.
    /// </summary>
    public Timetable? Table { get; init; }

    /// <summary>
    /// True for a name such as "target", which a column of a list of points may well have for another reason. Such a
    /// column is taken for the setting only if the sweep's own solver has the setting.
    /// </summary>
    public bool HasEverydayName { get; init; }

    /// <summary>Its value when absent, in the one spelling.</summary>
    public string? CanonicalWhenAbsent => WhenAbsent is null ? null : Canonical(WhenAbsent);

    /// <summary>A value for people to read. A long table is cut short, and a hash keeps it apart from others.</summary>
    public static string Brief(string value)
    {
        const int Longest = 1000;
        const int Shown = 60;
        if (value.Length <= Longest)
        {
            return value;
        }

        ulong hash = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(value));
        return $"{value[..Shown]}... ({hash:x16})";
    }

    /// <summary>A setting that is one number within these bounds.</summary>
    public static Setting Number(string name, string meaning, Bounds bounds) =>
        new(name, meaning, text => Numbers.Format(bounds.Parse(text)));

    /// <summary>A setting that is one of these words, typed in any letter case.</summary>
    public static Setting Choice(string name, string meaning, params string[] choices) =>
        new(name, meaning, text => Choose(text, choices));

    /// <summary>The default that holds beside these given settings, or null if there is none.</summary>
    public string? DefaultBeside(IReadOnlyDictionary<string, string> given)
    {
        if (DefaultWith is { } other && given.ContainsKey(other.Setting))
        {
            return other.Value;
        }

        return Default;
    }

    private static string Choose(string text, string[] choices)
    {
        bool IsTyped(string choice) => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase);
        return Array.Find(choices, IsTyped)
            ?? throw new InputException($"{Numbers.Quote(text)} is not known: choose {string.Join(" or ", choices)}");
    }
}
