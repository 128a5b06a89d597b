namespace IoCluster.Sweeps.Solvers;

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
