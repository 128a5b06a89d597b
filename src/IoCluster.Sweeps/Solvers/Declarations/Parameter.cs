using System.IO.Hashing;
using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// Something a solver takes. Its name is the long option, the key in a sweep file and, for an axis, the column.
/// </summary>
internal abstract record Parameter(string Name, string Meaning)
{
    /// <summary>The value used when none is given, as it would be typed.</summary>
    public string? Default { get; init; }

    /// <summary>
    /// For a parameter that a later release adds: what results and folders from before then meant, which need not be
    /// the default. An axis whose value is this one is left out of tables, unless it was given.
    /// </summary>
    public string? WhenAbsent { get; init; }
}

/// <summary>The numbers that a parameter allows, both ends included.</summary>
internal readonly record struct Bounds(double Min, double Max, bool Whole = false)
{
    public bool Contains(double value) => value >= Min && value <= Max && (!Whole || double.IsInteger(value));

    public double Check(double value) => Contains(value)
        ? value
        : throw new InputException($"{Numbers.Format(value)} is not allowed: it must be {this}");

    public double Parse(string text) => Check(Numbers.Parse(text));

    public override string ToString()
    {
        string range = $"from {Numbers.Format(Min)} to {Numbers.Format(Max)}";
        return Whole ? $"a whole number {range}" : range;
    }
}

/// <summary>Takes a value from one scale to another, at a point whose other coordinates are given.</summary>
internal delegate double Conversion(ReadOnlySpan<double> point, double value);

/// <summary>A second scale that can stand for an axis, such as ε for T. A solver has at most one.</summary>
/// <param name="Name">Its option and its column.</param>
/// <param name="Meaning">What it is, for the help.</param>
/// <param name="DependsOn">The axes that the conversions read. They come before the axis itself.</param>
/// <param name="ToAxis">The coordinate for a value on this scale. It rises with the value.</param>
/// <param name="FromAxis">The reverse.</param>
internal sealed record AxisScale(
    string Name, string Meaning, string[] DependsOn, Conversion ToAxis, Conversion FromAxis) : Parameter(Name, Meaning)
{
    /// <summary>
    /// The transition at which this scale is 0, such as T_d, if there is one. Maps draw it as a line.
    /// </summary>
    public string? Origin { get; init; }
}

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
    /// For a setting that only extends: the other settings under which it does change the runs after all.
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
    /// True if a list of points may well mean something else by this name. Only solvers that have the setting then
    /// heed such a column.
    /// </summary>
    public bool HasEverydayName { get; init; }

    /// <summary>Its value when absent, in the one spelling.</summary>
    public string? CanonicalWhenAbsent => WhenAbsent is null ? null : Canonical(WhenAbsent);

    /// <summary>A value for people to read. A long table is cut short, and a hash keeps it apart from others.</summary>
    public static string Brief(string value)
    {
        const int Longest = 1000;
        const int Shown = 60;
        return value.Length <= Longest
            ? value
            : $"{value[..Shown]}... ({XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(value)):x16})";
    }

    public static Setting Number(string name, string meaning, Bounds bounds) =>
        new(name, meaning, text => Numbers.Format(bounds.Parse(text)));

    public static Setting Choice(string name, string meaning, params string[] choices) => new(name, meaning, text =>
        choices.FirstOrDefault(choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"{Numbers.Quote(text)} is not known: choose {string.Join(" or ", choices)}"));
}
