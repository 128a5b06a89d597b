using System.Text.RegularExpressions;
using IoCluster.Sweeps.Input;

namespace IoCluster.Reports.Plots;

/// <summary>The size of a picture. Lengths are in units in which the numbers on an axis are 18 high.</summary>
/// <param name="Width">The width.</param>
/// <param name="Height">The height, or null if it follows from what the picture has to hold.</param>
/// <param name="PixelsPerUnit">The scale of a PNG.</param>
/// <param name="PointsPerUnit">The scale of a PDF, in points of 1/72 inch.</param>
/// <param name="IsForPrint">Whether it is meant to have that length on paper.</param>
internal sealed partial record Sheet(
    float Width, float? Height, float PixelsPerUnit, float PointsPerUnit, bool IsForPrint)
{
    public const float TickSize = 18;
    public const float LegendSize = 18;
    public const float DotsPerInch = 600;

    /// <summary>It makes the numbers 8 points high. Journals ask for capitals of 2 mm, which that gives.</summary>
    private const float PrintScale = 0.45f;

    private const float PointsPerMillimetre = 72 / 25.4f;

    /// <summary>1600 pixels across fill a slide, and the letters can be read from the back of the room.</summary>
    public static Sheet Slide { get; } = new(1000, 620, PixelsPerUnit: 1.6f, PointsPerUnit: 1, IsForPrint: false);

    public float TitleSize => IsForPrint ? 19 : 23;

    public float LabelSize => IsForPrint ? 19 : 22;

    public float NoteSize => IsForPrint ? 16 : 14;

    /// <summary>Reads the text of <c>--size</c>.</summary>
    public static Sheet Parse(string text) => text.Trim().ToLowerInvariant() switch
    {
        "slide" => Slide,

        // One and two columns of the Physical Review. Other journals are within a few millimetres.
        "column" => OnPaper(86, null),
        "page" => OnPaper(178, null),
        var other => OfLengths(other),
    };

    private static Sheet OfLengths(string text)
    {
        Match match = Lengths().Match(text);
        if (!match.Success)
        {
            throw new InputException(
                $"{Numbers.Quote(text)} is no size: write column, page or slide, a width such as 12cm, "
                + "or a width and a height such as 86x65mm, 3.4x2.6in or 1200x800px");
        }

        double width = Numbers.Parse(match.Groups["width"].Value);
        double? height = match.Groups["height"].Success ? Numbers.Parse(match.Groups["height"].Value) : null;
        return match.Groups["unit"].Value switch
        {
            "mm" => OnPaper(width, height),
            "cm" => OnPaper(10 * width, 10 * height),
            "in" => OnPaper(25.4 * width, 25.4 * height),
            "pt" => OnPaper(width / PointsPerMillimetre, height / PointsPerMillimetre),
            "" when width < 300 => throw new InputException($"{Numbers.Quote(text)} needs a unit: mm, cm, in or pt"),
            _ => OnScreen(width, height ?? (width * 0.62)),
        };
    }

    private static Sheet OnPaper(double millimetresAcross, double? millimetresUp)
    {
        if (millimetresAcross is < 40 or > 1000 || millimetresUp is < 30 or > 1000)
        {
            throw new InputException("a picture is from 40 to 1000 mm wide, and from 30 to 1000 mm high");
        }

        // Beyond the size of a page it is for a poster, and the letters grow with it while the pixels do not.
        double growth = Math.Max(1, Math.Max(millimetresAcross / 180, (millimetresUp ?? 0) / 250));
        float scale = PrintScale * (float)growth;
        float unitsPerMillimetre = PointsPerMillimetre / scale;
        return new Sheet(
            (float)millimetresAcross * unitsPerMillimetre,
            (float?)millimetresUp * unitsPerMillimetre,
            PixelsPerUnit: PrintScale * DotsPerInch / 72,
            PointsPerUnit: scale,
            IsForPrint: true);
    }

    /// <summary>The letters take the same share of the area as on a slide.</summary>
    private static Sheet OnScreen(double pixelsAcross, double pixelsUp)
    {
        if (pixelsAcross is < 300 or > 8000 || pixelsUp is < 150 or > 8000)
        {
            throw new InputException("a picture is from 300 to 8000 pixels wide, and from 150 to 8000 high");
        }

        float zoom = (float)Math.Sqrt(pixelsAcross * pixelsUp / (1000 * 620));
        return new Sheet((float)pixelsAcross / zoom, (float)pixelsUp / zoom, zoom, zoom, IsForPrint: false);
    }

    [GeneratedRegex("""
        ^ (?<width>[0-9.]+) \s* (?<unit>mm|cm|in|pt|px)? \s*
        ([x×] \s* (?<height>[0-9.]+) \s* (?(unit) \k<unit> | (?<unit>mm|cm|in|pt|px)?))? $
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Lengths();
}
