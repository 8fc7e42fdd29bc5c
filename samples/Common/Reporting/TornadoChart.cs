using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>The largest effects as bars, longest first, each with its interval.</summary>
public sealed record TornadoChart(string Title, string Axis, IReadOnlyList<(string Label, Figure Effect)> Bars)
{
    private const int MostBars = 20;

    public string ToSvg()
    {
        var bars = Bars.OrderByDescending(bar => Math.Abs(bar.Effect.Value)).Take(MostBars).ToList();
        if (bars.Count == 0)
        {
            return "";
        }

        string selection = bars.Count < Bars.Count ? $"The largest {bars.Count} of {Bars.Count}. " : "";
        PlotModel plot = ChartStyle.Plot(Title, selection + "Error bars are 95% intervals");
        var labels = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            GapWidth = 0.4,
            TickStyle = TickStyle.None,
        };
        LinearAxis values = ChartStyle.ValueAxis(AxisPosition.Bottom, Axis);
        values.MaximumPadding = 0.04;
        values.MinimumPadding = bars.Any(bar => bar.Effect.Value < 0) ? 0.04 : 0;
        var series = new BarSeries { FillColor = ChartStyle.Blue, NegativeFillColor = ChartStyle.Orange };
        var errors = new LineSeries { Color = ChartStyle.Ink, StrokeThickness = 1.2 };
        foreach ((int y, (string label, Figure effect)) in bars.Index())
        {
            labels.Labels.Add(ChartStyle.Label(label));
            series.Items.Add(new BarItem(effect.Value));
            errors.Points.AddRange(
            [
                new(effect.Lower, y - 0.2), new(effect.Lower, y + 0.2), DataPoint.Undefined,
                new(effect.Lower, y), new(effect.Upper, y), DataPoint.Undefined,
                new(effect.Upper, y - 0.2), new(effect.Upper, y + 0.2), DataPoint.Undefined,
            ]);
        }

        plot.Axes.Add(labels);
        plot.Axes.Add(values);
        plot.Series.Add(series);
        plot.Series.Add(errors);
        return ChartStyle.ToSvg(plot, 130 + (24 * bars.Count), "tornado");
    }
}
