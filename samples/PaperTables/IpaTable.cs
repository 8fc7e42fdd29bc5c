using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>Table 1 of Jiang and Fu (2015): unbatched IPA on a European call.</summary>
internal static class IpaTable
{
    private static readonly double[] Levels = [0.7, 0.8, 0.9];

    private static readonly (int Size, (double Estimate, double Error)[] Printed)[] Rows =
    [
        (1_000, [(1.1249, 0.0113), (1.2354, 0.0137), (1.4636, 0.0183)]),
        (4_000, [(1.1429, 0.0056), (1.2568, 0.007), (1.4174, 0.0093)]),
        (16_000, [(1.1377, 0.0029), (1.2567, 0.0033), (1.4504, 0.0049)]),
        (64_000, [(1.1441, 0.0014), (1.2573, 0.0017), (1.4321, 0.0023)]),
        (256_000, [(1.1419, 0.0007), (1.2547, 0.0009), (1.4331, 0.0012)]),
        (1_024_000, [(1.1409, 0.0004), (1.2558, 0.0004), (1.4317, 0.0005)]),
    ];

    public static void Print(bool full)
    {
        int runs = full ? 1000 : 100;
        Markdown.Heading(
            "Jiang and Fu (2015), Table 1: quantile sensitivities of a European call",
            $"The estimate is that of one run. The error is the mean absolute error of {runs:N0} runs.");
        Markdown.Table(
            ["n", "level", "true", "printed estimate", "measured estimate", "printed error", "measured error"],
            Rows.Take(full ? Rows.Length : 3).SelectMany(row => Measure(row.Size, row.Printed, runs)));
    }

    private static IEnumerable<string[]> Measure(int size, (double Estimate, double Error)[] printed, int runs)
    {
        EstimatorOptions options = Estimators.Independent(new IpaMethod(batches: 1)) with { SampleSize = size };
        double[][] slopes = Repeats.Run(runs, options, seeded =>
        {
            SensitivityReport report = new QuantileSensitivityEstimator(seeded).Estimate(Models.EuropeanCall, Levels);
            return report.Select(row => row.Gradient["S0"].Value).ToArray();
        });

        foreach ((int k, double level) in Levels.Index())
        {
            double truth = Truth.EuropeanCall(level).Quantile[1];
            double error = slopes.Average(run => Math.Abs(run[k] - truth));
            yield return
            [
                $"{size:N0}", $"{level}", $"{truth:F4}",
                $"{printed[k].Estimate:F4}", $"{slopes[0][k]:F4}",
                $"{printed[k].Error:F4}", $"{error:F4}",
            ];
        }
    }
}
