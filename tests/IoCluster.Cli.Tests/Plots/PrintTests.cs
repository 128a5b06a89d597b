using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using SkiaSharp;

namespace IoCluster.Cli.Tests.Plots;

/// <summary>Figures for a journal. <c>scripts/check-print.sh</c> also has other programs read them.</summary>
public sealed partial class PrintTests : IDisposable
{
    private static readonly Chart Crowded = new(
        "p-spin by collocation,  p = 3,  tolerance = 10⁻⁴, threshold = 0.2, until = decay",
        new ChartAxis("coupling γ", Scale.Log),
        new ChartAxis("relaxation time τ_{α}", Scale.Linear),
        [
            .. Palette.Colours.Select((colour, i) =>
                new Series($"p = {i + 3}, T = 0.612372", [new(1e-7, -12345.6), new(1e7, 1e5 * i)], colour)),
        ])
    {
        Note = "7 of 522 curves: --where picks others;  left out: p = 4 and 515 of 522 values of γ",
    };

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("column", 86)]
    [InlineData("page", 178)]
    [InlineData("12cm", 120)]
    [InlineData("5 x 4 in", 127)]
    public void A_pdf_is_as_wide_as_was_asked_and_holds_a_font_and_no_image(string size, double millimetres)
    {
        string pdf = Encoding.Latin1.GetString(Save("a.pdf", size));

        double points = double.Parse(PageWidth().Match(pdf).Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.Equal(millimetres, points * 25.4 / 72, 0.05);
        Assert.Contains("/FontFile2", pdf);
        Assert.Contains("/ToUnicode", pdf);
        Assert.DoesNotContain("/Subtype /Image", pdf);
    }

    [Fact]
    public void A_png_has_the_pixels_that_were_asked_for_or_else_600_to_the_inch()
    {
        using SKBitmap screen = SKBitmap.Decode(Save("a.png", "1200x800px"));
        byte[] file = Save("b.png", "4in");
        using SKBitmap paper = SKBitmap.Decode(file);

        Assert.Equal((1200, 800, 2400), (screen.Width, screen.Height, paper.Width));
        uint perMetre = BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(file.AsSpan().IndexOf("pHYs"u8) + 4));
        Assert.Equal(600, perMetre * 0.0254, 0.1);
    }

    [Theory]
    [InlineData("column")]
    [InlineData("page")]
    [InlineData("slide")]
    [InlineData("6cm")]
    public void No_text_covers_another_or_the_curves_or_leaves_the_sheet(string size)
    {
        var layout = new ChartLayout(Crowded, Sheet.Parse(size));

        SKRect[] boxes = [layout.Frame, .. layout.Captions.Select(BoxOf)];

        Assert.All(boxes, box => Assert.True(SKRect.Create(layout.Width, layout.Height).Contains(box)));
        Assert.All(boxes, box => Assert.Single(boxes, box.IntersectsWith));
    }

    [Theory]
    [InlineData("huge", "column, page or slide")]
    [InlineData("8.6", "needs a unit")]
    [InlineData("1cm", "from 40 to 1000 mm")]
    [InlineData("99999x800px", "8000 pixels")]
    [InlineData("86x30mm", "no room for the curves")]
    public void A_size_that_cannot_be_drawn_is_refused_with_its_cause(string size, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Save("a.pdf", size)).Message);

    [Fact]
    public async Task A_title_is_one_line_of_text_and_does_not_hide_the_settings()
    {
        await _lab.RunAsync("sweep --T 1 --gamma 0,1 --threshold 0.2 --out a");
        await _lab.RunAsync("sweep --T 2 --gamma 0,1 --threshold 0.2 --out b");

        await _lab.RunAsync("plot a b --size column --title '<b> & τ_{α}' --output both.svg");

        IEnumerable<XElement> texts = XDocument.Load(_lab.In("both.svg")).Descendants()
            .Where(element => element.Name.LocalName == "text");
        HashSet<string> expected = ["<b> & τα", "threshold = 0.2", "T = 1", "T = 2", "coupling γ"];
        Assert.Superset(expected, texts.Select(text => text.Value).ToHashSet());
    }

    /// <summary>Capitals reach about 0.75 of the font's size above the line, and tails 0.2 below it.</summary>
    private static SKRect BoxOf(Caption caption)
    {
        float width = Lettering.Width(caption.Text, caption.Size);
        float start = caption.Align switch { SKTextAlign.Center => -width / 2, SKTextAlign.Right => -width, _ => 0 };
        var box = new SKRect(start, -0.75f * caption.Size, start + width, 0.2f * caption.Size);
        box = SKMatrix.CreateRotationDegrees(caption.IsUpright ? -90 : 0).MapRect(box);
        box.Offset(caption.At);
        return box;
    }

    [GeneratedRegex(@"/MediaBox \[0 0 ([0-9.]+)")]
    private static partial Regex PageWidth();

    private byte[] Save(string name, string size)
    {
        PlotFile.Save(Crowded, _lab.In(name), Sheet.Parse(size));
        return File.ReadAllBytes(_lab.In(name));
    }
}
