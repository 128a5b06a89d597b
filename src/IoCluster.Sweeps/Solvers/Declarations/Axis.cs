using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// A parameter that a sweep can vary. It must be given, unless it has a default or a value when absent.
/// </summary>
internal sealed record Axis(string Name, string Meaning, Bounds Bounds) : Parameter(Name, Meaning)
{
    /// <summary>
    /// The coordinate of a point that does without an axis, as a pure model does without s. Tables show an empty cell.
    /// It is not NaN, since coordinates must equal themselves and have an order.
    /// </summary>
    public const double None = double.NegativeInfinity;

    /// <summary>How <see cref="None"/> is typed.</summary>
    public const string NoneWord = "none";

    /// <summary>Another scale on which this axis may be given, and which tables show in the next column.</summary>
    public AxisScale? Alternative { get; init; }

    /// <summary>Whether <c>--refine</c> may add values to it.</summary>
    public bool IsRefined { get; init; }

    /// <summary>An earlier axis without which this one means nothing, as a weight means nothing without s.</summary>
    public string? Needs { get; init; }

    /// <summary>Earlier axes of which a sweep must give one, if it is to give this one.</summary>
    public IReadOnlyList<string> GoesWith { get => field ?? (Needs is null ? [] : [Needs]); init; }

    /// <summary>
    /// Gives a default that follows from the settings, or null where <see cref="Parameter.Default"/> holds. This
    /// default is not stored with a grid, so it changes when the settings do.
    /// </summary>
    public Func<SolverSetup, string?>? DefaultUnder { get; init; }

    /// <summary>
    /// True if a row of a list that lacks the needed axis may have 0 here, as for the weight of a missing term.
    /// </summary>
    public bool IsIdleAtZero { get; init; }

    /// <summary>What its values must fulfil together with those of an earlier axis.</summary>
    public Pairing? Pairing { get; init; }

    /// <summary>An axis in whose text this one may be given after a plus sign, as s is in <c>--p 3+4</c>.</summary>
    public string? AddedTo { get; init; }

    /// <summary>
    /// For an axis that lets one point be written with different coordinates: gives all its spellings, the plainest
    /// first, or none if it has only one. A result that is stored under one spelling serves the others.
    /// </summary>
    public Func<double[], IEnumerable<double[]>>? Spellings { get; init; }

    /// <summary>True if a sweep that does not give this axis does without it.</summary>
    public bool IsOptional => WhenAbsent is not null && (Default ?? WhenAbsent) == WhenAbsent;

    /// <summary>Whether a point may have <see cref="None"/> here. It always may if that is the absent value.</summary>
    public bool AllowsNone { get => field || WhenAbsent == NoneWord; init; }

    /// <summary>The coordinate of a point whose sweep does not give this axis.</summary>
    public double AbsentValue => ParseOne(WhenAbsent ?? "");

    /// <summary>The names under which it can be given.</summary>
    public IEnumerable<string> Names => Alternative is null ? [Name] : [Name, Alternative.Name];

    /// <summary>The column of an axis or a scale. It has an underscore where the option has a hyphen.</summary>
    public static string ColumnOf(string name) => name.Replace('-', '_');

    /// <summary>A coordinate as it would be typed.</summary>
    public static string Format(double coordinate) => coordinate == None ? NoneWord : Numbers.Format(coordinate);

    /// <summary>The values of a text such as <c>0..2:0.5,10</c>. They are not checked yet.</summary>
    public double[] Parse(string text) => AxisText.Parse(text, Bounds.Whole, ValueOfWord);

    public double ParseOne(string text) => ValueOfWord(text) ?? Numbers.Parse(text);

    /// <summary>What "none" or "inf" stands for, if this axis takes that word. Null for any other text.</summary>
    public double? ValueOfWord(string text)
    {
        if (AllowsNone && text.Trim().Equals(NoneWord, StringComparison.OrdinalIgnoreCase))
        {
            return None;
        }

        if (!double.IsPositiveInfinity(Bounds.Max))
        {
            return null;
        }

        bool saysInfinity = text.Trim().ToLowerInvariant() is "inf" or "infinity" or "∞";
        return saysInfinity ? double.PositiveInfinity : null;
    }

    /// <summary>Whether a sweep that gives these earlier axes can give this one.</summary>
    public bool CanFollow(IEnumerable<string> earlier) => GoesWith.Count == 0 || GoesWith.Intersect(earlier).Any();

    public bool Allows(double coordinate) => Bounds.Contains(coordinate) || (coordinate == None && AllowsNone);

    /// <summary>Refuses a coordinate that is out of bounds.</summary>
    public void Check(double coordinate)
    {
        if (!Allows(coordinate))
        {
            Bounds.Check(coordinate);
        }
    }

    /// <summary>Why a coordinate does not go with that of an earlier axis, or null if it does.</summary>
    /// <param name="other">The name of the earlier axis.</param>
    /// <param name="otherValue">Its coordinate.</param>
    /// <param name="coordinate">The coordinate on this axis.</param>
    public string? FaultBeside(string other, double otherValue, double coordinate)
    {
        if (other == Needs && otherValue == None && coordinate != AbsentValue)
        {
            return $"{Name} = {Format(coordinate)} means nothing at a point that has no {Needs}. "
                + $"Give {Needs} there too";
        }

        return other == Pairing?.Other ? Pairing.Fault(otherValue, coordinate) : null;
    }

    /// <summary>Refuses a coordinate that does not go with that of an earlier axis.</summary>
    public void CheckBeside(string other, double otherValue, double coordinate)
    {
        if (FaultBeside(other, otherValue, coordinate) is { } fault)
        {
            throw new InputException(fault);
        }
    }

    /// <summary>The coordinate that a value on the other scale stands for, refused if it is out of bounds.</summary>
    public double FromScale(ReadOnlySpan<double> point, double value)
    {
        double coordinate = Alternative?.ToAxis(point, value) ?? value;
        if (!Bounds.Contains(coordinate))
        {
            throw new InputException(
                $"{Numbers.Format(value)} gives {Name} = {Numbers.Format(coordinate)}, which must be {Bounds}");
        }

        return coordinate;
    }
}

/// <summary>A rule for the values of two axes together. It is checked at every point where both are given.</summary>
/// <param name="Other">The earlier of the two axes.</param>
/// <param name="Fault">Takes the earlier value and the later, and says why they clash, or gives null.</param>
internal sealed record Pairing(string Other, Func<double, double, string?> Fault);
