using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;

namespace GlrSensitivity.Coverage;

/// <summary>The default method's intervals for the quantile, the expected shortfall and their gradients.</summary>
internal static class IntervalStudy
{
    private static readonly double[] Levels = [0.5, 0.9, 0.99];

    // Fewer points than the default 8,192 keep the study affordable.
    private static readonly (Example Example, int SampleSize)[] Cases =
    [
        (Example.Toy, 2048), (Example.Network, 512), (Example.Queue, 512), (Example.SteadyQueue, 512),
        (Example.BarrierOption, 1024), (Example.NineAssets, 512), (Example.EuropeanCall, 2048), (Example.FiftyAssets, 128),
    ];

    public static void Print(int repeats)
    {
        Markdown.Heading(
            "Intervals",
            $"{Rates.Caption(repeats)} Bold is under 87.\n"
            + "A gradient of several parameters shows their mean rate, then the lowest.");
        Markdown.Table(
            ["model", "points", "level", "quantile", "its gradient", "shortfall", "its gradient"],
            Cases.SelectMany(each => Rows(each.Example, each.SampleSize, repeats)));
    }

    private static IEnumerable<string[]> Rows(Example example, int size, int repeats)
    {
        var options = new EstimatorOptions { SampleSize = size, Confidence = 0.9 };
        RiskMeasure[] measures = [.. Levels.SelectMany(MeasuresAt)];
        double[][] truths = [.. Levels.Select(example.TruthAt).SelectMany(truth => new[] { truth.Quantile, truth.Shortfall })];

        // By run, then measure, then the value and each derivative.
        bool[][][] covered = Repeats.Run(repeats, options, seeded =>
        {
            SensitivityReport report = new RiskSensitivityEstimator(seeded).Estimate(example.Model, measures);
            return report.Zip(truths, Covers).ToArray();
        });

        string[] Cells(int measure)
        {
            double[] rates = [.. truths[measure].Select((_, entry) => covered.Rate(run => run[measure][entry]))];
            return [Rates.OfInterval(rates[0]), GradientCell(rates[1..])];
        }

        string points = $"{options.Replicates} × {size:N0}";
        foreach ((int k, double level) in Levels.Index())
        {
            yield return [example.Name, points, $"{level}", .. Cells(2 * k), .. Cells((2 * k) + 1)];
        }
    }

    private static RiskMeasure[] MeasuresAt(double level) => [RiskMeasure.Quantile(level), RiskMeasure.ExpectedShortfall(level)];

    private static bool[] Covers(SensitivityRow row, double[] truth) =>
        [.. row.Gradient.Values.Prepend(row.Risk).Zip(truth, Repeats.Covers)];

    private static string GradientCell(double[] rates) => rates.Length == 1
        ? Rates.OfInterval(rates[0])
        : $"{Rates.OfInterval(rates.Average())}, {Rates.OfInterval(rates.Min())}";
}
