using System.Text;
using System.Xml.Linq;
using SkiaSharp;
using static System.FormattableString;

namespace IoCluster.Reports.Plots;

/// <summary>
/// A chart as SVG. Skia would fix the place of each letter, so that an edit or another font would garble the line. So
/// it draws only the shapes, and each line of text is added as one plain element.
/// </summary>
internal static class SvgFile
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static byte[] Encode(ChartPainter painter, Sheet sheet)
    {
        ChartLayout layout = painter.Layout;
        using var shapes = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(layout.Width, painter.Height), shapes))
        {
            painter.PaintShapes(canvas);
        }

        shapes.Position = 0;
        XElement root = XElement.Load(shapes, LoadOptions.PreserveWhitespace);
        string unit = sheet.IsForPrint ? "pt" : "";
        root.SetAttributeValue("width", Short(layout.Width * sheet.PointsPerUnit) + unit);
        root.SetAttributeValue("height", Short(painter.Height * sheet.PointsPerUnit) + unit);
        root.SetAttributeValue("viewBox", $"0 0 {Short(layout.Width)} {Short(painter.Height)}");

        // Browsers use the font in the file. Drawing programs use the installed one, or else one of like widths.
        string family = Lettering.Typeface.FamilyName;
        string font = $"url(data:font/ttf;base64,{Convert.ToBase64String(Lettering.FontFile)})";
        var texts = new XElement(
            Svg + "g",
            new XAttribute("fill", Palette.Ink),
            new XAttribute("font-family", $"{family}, Verdana, sans-serif"),
            painter.Captions.Select(caption => new object[] { "\n", TextOf(caption) }));
        root.Add(new XElement(Svg + "style", $"@font-face {{ font-family: '{family}'; src: {font} }}"), "\n", texts);
        string xml = root.ToString(SaveOptions.DisableFormatting);
        return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{xml}\n");
    }

    private static XElement TextOf(Caption caption)
    {
        string x = Short(caption.At.X);
        string y = Short(caption.At.Y);
        string anchor = caption.Align switch
        {
            SKTextAlign.Center => "middle",
            SKTextAlign.Right => "end",
            _ => "start",
        };
        var text = new XElement(
            Svg + "text",
            new XAttribute("x", x),
            new XAttribute("y", y),
            new XAttribute("font-size", Short(caption.Size)),
            new XAttribute("text-anchor", anchor),
            new XAttribute(XNamespace.Xml + "space", "preserve"));
        text.SetAttributeValue("transform", caption.IsUpright ? $"rotate(-90 {x} {y})" : null);

        float level = 0;
        foreach ((string span, float size, float drop) in Lettering.Spans(caption.Text, caption.Size))
        {
            XAttribute[] shift = [new("font-size", Short(size)), new("dy", Short(drop - level))];
            bool staysOnBaseline = drop == 0 && level == 0;
            text.Add(staysOnBaseline ? span : new XElement(Svg + "tspan", shift, span));
            level = drop;
        }

        return text;
    }

    private static string Short(float length) => Invariant($"{length:0.##}");
}
