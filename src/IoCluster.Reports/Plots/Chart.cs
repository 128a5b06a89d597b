namespace IoCluster.Reports.Plots;

/// <summary>
/// What a picture shows, apart from how it is drawn. In its texts, <c>_{…}</c> is a subscript and <c>^{…}</c> a power.
/// </summary>
internal sealed record Chart(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<Series> Series)
{
    private const string BetweenSentences = ";  ";

    /// <summary>Small print below the picture, such as what was left out.</summary>
    public string Note { get; init; } = "";

    /// <summary>Colours behind the series.</summary>
    public ColourMap? Map { get; init; }

    /// <summary>A low panel beneath, such as one of residuals. It adds to the height of the sheet.</summary>
    public Chart? Below { get; init; }

    /// <summary>True if there is nothing to draw but guides.</summary>
    public bool IsEmpty => !HasPatches && Series.All(series => series.IsGuide || series.Dots.Count == 0);

    public string PlainNote => Prose.WithoutBraces(Note);

    public string[] Sentences => Note.Split(BetweenSentences, StringSplitOptions.RemoveEmptyEntries);

    private bool HasPatches => Map is { Patches.Count: > 0 };

    /// <summary>A note of several sentences. Empty ones are left out.</summary>
    public static string Join(params IEnumerable<string> notes) => Prose.Join(BetweenSentences, notes);
}

/// <summary>An axis. Its ends are those of the data unless they are given.</summary>
internal sealed record ChartAxis(string Label, Scale Scale, (double From, double To)? Ends = null);

/// <summary>A point, with the half-length of its error bar.</summary>
internal readonly record struct Dot(double X, double Y, double Error = 0);

internal enum Stroke
{
    None,
    Solid,
    Dashed,
    Dotted,
    DashDotted,
}

internal enum Marker
{
    None,
    Filled,
    Open,
    Diamond,
    Square,
    Triangle,
    Wedge,
    Cross,

    /// <summary>A patch of colour, for the legend of a map.</summary>
    Patch,
}

/// <summary>
/// A line, its points, or both. One without a label stays out of the legend, and one without points appears only in the
/// legend.
/// </summary>
internal sealed record Series(
    string Label, IReadOnlyList<Dot> Dots, string Colour, Stroke Stroke = Stroke.Solid, Marker Marker = Marker.None)
{
    /// <summary>True for a line of theory, which may run out of the frame.</summary>
    public bool IsGuide { get; init; }

    /// <summary>True for a line that the results tend to, such as that of infinite N.</summary>
    public bool IsLimit { get; init; }

    /// <summary>True for a dashed or dotted line.</summary>
    public bool IsBroken => Stroke is not (Stroke.None or Stroke.Solid);

    public static Series Guide(
        string label, IEnumerable<double> xs, Func<double, double> law, Stroke stroke = Stroke.Dashed) =>
        new(label, [.. xs.Select(x => new Dot(x, law(x)))], Palette.Ink, stroke) { IsGuide = true };
}

/// <summary>A value over the plane.</summary>
/// <param name="Label">What the colours stand for.</param>
/// <param name="Scale">How values are spread over the colours.</param>
/// <param name="Patches">Rectangles, in positions on the two scales.</param>
internal sealed record ColourMap(string Label, Scale Scale, IReadOnlyList<Patch> Patches);

/// <summary>A rectangle of a map. It has a colour of its own, or else that of its value.</summary>
internal readonly record struct Patch(
    double Left, double Right, double Bottom, double Top, double Value, string? Colour = null, bool Hatched = false)
{
    public bool Dotted { get; init; }
}
