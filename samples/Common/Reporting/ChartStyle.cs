using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>The look that the charts share, and their export as SVG that can sit inside a page.</summary>
internal static class ChartStyle
{
    public static readonly OxyColor Ink = OxyColor.Parse("#1c2530");
    public static readonly OxyColor Blue = OxyColor.Parse("#4f8fcb");
    public static readonly OxyColor Orange = OxyColor.Parse("#d9772b");

    private const int Wide = 820, Narrow = 380;

    public static PlotModel Plot(string title) => new()
    {
        Title = title,
        TitleFontSize = 16,
        DefaultFont = "Arial, Helvetica, sans-serif",
        DefaultFontSize = 13,
        TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
        ClipTitle = false,
        TextColor = Ink,
        Background = OxyColors.White,
        Padding = new OxyThickness(8, 12, 24, 12),
        PlotAreaBorderColor = OxyColor.Parse("#b8c2cc"),
        Culture = CultureInfo.InvariantCulture,
    };

    public static LinearAxis ValueAxis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = title,
        AxisTitleDistance = 10,
        StringFormat = "#,0.############",
        IntervalLength = position == AxisPosition.Bottom ? 80 : 50,
        MinorTickSize = 0,
        TicklineColor = OxyColor.Parse("#b8c2cc"),
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColor.Parse("#e8ecf0"),
    };

    public static LineAnnotation Rule(double x, string text, bool textOnRight) => new()
    {
        Type = LineAnnotationType.Vertical,
        X = x,
        Color = Orange,
        StrokeThickness = 1.5,
        Text = text,
        TextOrientation = AnnotationTextOrientation.Horizontal,
        TextHorizontalAlignment = textOnRight ? HorizontalAlignment.Left : HorizontalAlignment.Right,
        TextPadding = 6,
    };

    /// <summary>A user's text as a label. A word joiner keeps OxyPlot from reading ^{ and _{ as a formula.</summary>
    public static string Label(string text, Canvas canvas) =>
        UserText.Shorten(UserText.Printable(text), canvas.IsNarrow ? 18 : 36).Replace("^{", "^\u2060{").Replace("_{", "_\u2060{");

    public static string ToSvg(PlotModel plot, int height, Canvas canvas)
    {
        int width = canvas.IsNarrow ? Narrow : Wide;
        string markup = SvgExporter.ExportToString(plot, width, height, isDocument: false, new TextRuler());
        XElement svg = XElement.Parse(markup.TrimStart('\uFEFF'));
        svg.SetAttributeValue("viewBox", $"0 0 {width} {height}");
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", plot.Title);

        // Every export numbers its clip paths from 1, and ids must be unique within a page.
        foreach (XAttribute attribute in svg.Descendants().Attributes().Where(a => a.Name == "id" || a.Name == "clip-path"))
        {
            attribute.Value = attribute.Value.Replace("clipPath", $"{canvas.Id}-");
        }

        return svg.ToString();
    }

    // OxyPlot's own measure is of a narrower font, and of Latin letters only, so labels would collide.
    private sealed class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const char FirstEastAsian = '\u2E80';

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * (text ?? "").Sum(WidthInEms), 1.25 * fontSize);

        private static double WidthInEms(char c) => c switch
        {
            >= FirstEastAsian or 'M' or 'W' => 1,
            _ when char.IsUpper(c) => 0.72,
            _ => 0.54,
        };
    }
}
