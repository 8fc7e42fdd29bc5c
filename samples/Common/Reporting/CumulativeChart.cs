using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>An S-curve: the chance of an outcome at or below each point, with some points labelled.</summary>
public sealed record CumulativeChart(
    string Title,
    string Axis,
    string Caption,
    IReadOnlyList<(double Point, double Chance)> Curve,
    IReadOnlyList<(string Label, double Point, double Chance)> Quantiles,
    IReadOnlyList<(string Label, double Point, double Chance)> Targets) : IChart
{
    public string ToSvg(Canvas canvas)
    {
        PlotModel plot = ChartStyle.Plot(Title);
        LinearAxis horizontal = ChartStyle.ValueAxis(AxisPosition.Bottom, Axis);
        (horizontal.MinimumPadding, horizontal.MaximumPadding) = (0.04, 0.04);
        LinearAxis vertical = ChartStyle.ValueAxis(AxisPosition.Left, "Chance (%)");
        (vertical.Minimum, vertical.Maximum, vertical.MajorStep) = (-2, 102, 20);
        plot.Axes.Add(horizontal);
        plot.Axes.Add(vertical);

        var line = new LineSeries { Color = ChartStyle.Blue, StrokeThickness = 2.5 };
        line.Points.AddRange(Curve.Concat(Quantiles.Concat(Targets).Select(mark => (mark.Point, mark.Chance)))
            .Order()
            .Select(point => new DataPoint(point.Item1, 100 * point.Item2)));
        plot.Series.Add(line);
        double Position(double x) => (x - line.Points[0].X) / (line.Points[^1].X - line.Points[0].X);
        foreach ((int i, (string label, double point, _)) in Targets.Index())
        {
            LineAnnotation rule = ChartStyle.Rule(point, label, textOnRight: Position(point) < 0.6);
            rule.TextLinePosition = 0.3 - (0.09 * i);
            plot.Annotations.Add(rule);
        }

        foreach ((string label, double point, double chance) in Quantiles)
        {
            bool onRight = Position(point) < 0.7;
            plot.Annotations.Add(new PointAnnotation
            {
                X = point,
                Y = 100 * chance,
                Fill = ChartStyle.Ink,
                Text = onRight ? $"\u00A0\u00A0{label}" : $"{label}\u00A0\u00A0",
                TextMargin = 0,
                TextHorizontalAlignment = onRight ? HorizontalAlignment.Left : HorizontalAlignment.Right,
                TextVerticalAlignment = onRight ? VerticalAlignment.Top : VerticalAlignment.Bottom,
            });
        }

        return ChartStyle.ToSvg(plot, 380, canvas);
    }
}
