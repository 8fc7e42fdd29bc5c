using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>Variance curves on a logarithmic scale.</summary>
internal static class VarianceChart
{
    private static readonly string[] Colors =
        ["#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00", "#cc79a7", "#777777", "#000000"];

    public static string ToSvg(string title, double[] grid, (string Name, double[] Variances)[] curves)
    {
        var plot = new PlotModel { Title = title, DefaultFont = "Arial, Helvetica, sans-serif", Background = OxyColors.White };
        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop });
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = "z", Minimum = 0 });
        plot.Axes.Add(new LogarithmicAxis
        {
            Position = AxisPosition.Left,
            Title = "Variance of one run",
            StringFormat = "0e0",
            MajorGridlineStyle = LineStyle.Dot,
            AxisTitleDistance = 12,
        });
        foreach (((string name, double[] variances), string color) in curves.Zip(Colors))
        {
            var line = new LineSeries
            {
                Title = name,
                Color = OxyColor.Parse(color),
                MarkerType = MarkerType.Circle,
                MarkerSize = 2,
                MarkerFill = OxyColor.Parse(color),
            };

            // Where no run saw the event the variance is zero, which this scale cannot show.
            static DataPoint Point(double z, double variance) => variance > 0 ? new DataPoint(z, variance) : DataPoint.Undefined;
            line.Points.AddRange(grid.Zip(variances, Point));
            plot.Series.Add(line);
        }

        return SvgExporter.ExportToString(plot, 820, 480, isDocument: true);
    }
}
