using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>A density with its pointwise band, and the tail beyond a quantile shaded.</summary>
public sealed record DensityChart(
    string Title,
    string Axis,
    IReadOnlyList<(double Point, Figure Density)> Curve,
    double Quantile,
    string QuantileLabel) : IChart
{
    public string Caption => "The blue band is the simulation error at each point; it may be thinner than the line.";

    public string ToSvg() => ToSvg(new Canvas("density"));

    public string ToSvg(Canvas canvas)
    {
        PlotModel plot = ChartStyle.Plot(Title);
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
        bool roomOnRight = Quantile - Curve[0].Point < (canvas.IsNarrow ? 0.5 : 0.7) * (Curve[^1].Point - Curve[0].Point);
        plot.Annotations.Add(ChartStyle.Rule(Quantile, QuantileLabel, roomOnRight));
        return ChartStyle.ToSvg(plot, 320, canvas);
    }
}
