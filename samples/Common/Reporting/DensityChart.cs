using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>A density with its pointwise band, and the tail beyond a quantile shaded.</summary>
public sealed record DensityChart(
    string Title,
    string Axis,
    IReadOnlyList<(double Point, Figure Density)> Curve,
    double Quantile,
    string QuantileLabel)
{
    public string ToSvg()
    {
        const string Subtitle = "The blue band is the 95% interval at each point; it may be thinner than the line";
        PlotModel plot = ChartStyle.Plot(Title, Subtitle);
        plot.Axes.Add(ChartStyle.ValueAxis(AxisPosition.Bottom, Axis));
        LinearAxis vertical = ChartStyle.ValueAxis(AxisPosition.Left, "Probability density");
        vertical.Minimum = 0;
        vertical.MaximumPadding = 0.12;
        plot.Axes.Add(vertical);

        var tail = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(70, ChartStyle.Orange) };
        var band = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(130, ChartStyle.Blue) };
        var line = new LineSeries { Color = ChartStyle.Ink, StrokeThickness = 1 };
        foreach ((double point, Figure density) in Curve)
        {
            line.Points.Add(new DataPoint(point, density.Value));
            band.Points.Add(new DataPoint(point, density.Upper));
            band.Points2.Add(new DataPoint(point, Math.Max(0, density.Lower)));
            if (point >= Quantile)
            {
                tail.Points.Add(new DataPoint(point, density.Value));
            }
        }

        plot.Series.Add(tail);
        plot.Series.Add(band);
        plot.Series.Add(line);
        bool roomOnRight = Quantile - Curve[0].Point < 0.7 * (Curve[^1].Point - Curve[0].Point);
        plot.Annotations.Add(new LineAnnotation
        {
            Type = LineAnnotationType.Vertical,
            X = Quantile,
            Color = ChartStyle.Orange,
            StrokeThickness = 1.5,
            Text = QuantileLabel,
            TextOrientation = AnnotationTextOrientation.Horizontal,
            TextHorizontalAlignment = roomOnRight ? HorizontalAlignment.Left : HorizontalAlignment.Right,
            TextPadding = 6,
        });
        return ChartStyle.ToSvg(plot, 380, "density");
    }
}
