using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>The largest effects as bars, longest first, each with its interval.</summary>
public sealed record TornadoChart(string Title, string Axis, IReadOnlyList<(string Label, Figure Effect)> Bars) : IChart
{
    private const int MostBars = 20;

    /// <summary>What a bar means.</summary>
    public string Meaning { get; init; } = "";

    public string Caption =>
        $"{Meaning} {(Bars.Count > MostBars ? $"The largest {MostBars} of {Numbers.Fixed(Bars.Count, 0)}. " : "")}".TrimStart()
        + "Whiskers show the simulation error.";

    public string ToSvg() => ToSvg(new Canvas("tornado"));

    public string ToSvg(Canvas canvas)
    {
        var bars = Bars.OrderByDescending(bar => Math.Abs(bar.Effect.Value)).Take(MostBars).ToList();
        if (bars.Count == 0)
        {
            return "";
        }

        PlotModel plot = ChartStyle.Plot(Title);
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
            labels.Labels.Add(ChartStyle.Label(label, canvas));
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
        return ChartStyle.ToSvg(plot, 110 + (24 * bars.Count), canvas);
    }
}
