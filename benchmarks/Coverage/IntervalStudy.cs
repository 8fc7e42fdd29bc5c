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
        Markdown.Heading("Intervals", $"{Rates.Caption(repeats)} Bold is under 87.\nA gradient of several parameters shows their mean rate, then the lowest.");
        Markdown.Table(["model", "points", "level", "quantile", "its gradient", "shortfall", "its gradient"], Cases.SelectMany(each => Rows(each.Example, each.SampleSize, repeats)));
    }

    private static IEnumerable<string[]> Rows(Example example, int size, int repeats)
    {
        var options = new EstimatorOptions { SampleSize = size, Confidence = 0.9 };
        RiskMeasure[] measures = [.. Levels.SelectMany(level => new[] { RiskMeasure.Quantile(level), RiskMeasure.ExpectedShortfall(level) })];
        double[][] truths = [.. Levels.Select(example.TruthAt).SelectMany(truth => new[] { truth.Quantile, truth.Shortfall })];
        bool[][][] covered = Repeats.Run(repeats, options, seeded => new RiskSensitivityEstimator(seeded).Estimate(example.Model, measures)
            .Zip(truths, (row, truth) => row.Gradient.Values.Prepend(row.Risk).Zip(truth, Repeats.Covers).ToArray()).ToArray());

        string[] Cells(int measure)
        {
            double[] rates = [.. truths[measure].Select((_, entry) => covered.Rate(run => run[measure][entry]))], gradient = rates[1..];
            return [Rates.OfInterval(rates[0]), gradient.Length == 1 ? Rates.OfInterval(gradient[0]) : $"{Rates.OfInterval(gradient.Average())}, {Rates.OfInterval(gradient.Min())}"];
        }

        return Levels.Select((level, k) => (string[])[example.Name, $"{options.Replicates} × {size:N0}", $"{level}", .. Cells(2 * k), .. Cells((2 * k) + 1)]);
    }
}
