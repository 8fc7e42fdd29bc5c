using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>A value for each date, with those above a limit picked out.</summary>
public sealed record HistoryChart(
    string Title,
    string Axis,
    string Caption,
    IReadOnlyList<(DateOnly Date, double Value)> Days,
    double Limit) : IChart
{
    public string ToSvg(Canvas canvas)
    {
        PlotModel plot = ChartStyle.Plot(Title);
        LinearAxis dates = ChartStyle.ValueAxis(AxisPosition.Bottom, "");
        dates.IntervalLength = 110;
        dates.MinimumMajorStep = 1;
        dates.LabelFormatter = day => $"{DateOnly.FromDayNumber((int)Math.Clamp(day, 0, DateOnly.MaxValue.DayNumber)):O}";
        LinearAxis values = ChartStyle.ValueAxis(AxisPosition.Left, Axis);
        values.Maximum = Math.Max(Limit, Days.Max(day => day.Value)) + (0.1 * Days.Max(day => Math.Abs(day.Value)));
        plot.Axes.Add(dates);
        plot.Axes.Add(values);

        var line = new LineSeries { Color = ChartStyle.Blue, StrokeThickness = 1 };
        line.Points.AddRange(Days.Select(day => new DataPoint(day.Date.DayNumber, day.Value)));
        var above = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 3, MarkerFill = ChartStyle.Orange };
        above.Points.AddRange(line.Points.Where(point => point.Y > Limit).Select(point => new ScatterPoint(point.X, point.Y)));
        plot.Series.Add(line);
        plot.Series.Add(above);
        plot.Annotations.Add(new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = Limit, Color = ChartStyle.Orange });
        return ChartStyle.ToSvg(plot, 320, canvas);
    }
}
