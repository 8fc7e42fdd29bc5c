using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Coverage;

/// <summary>Joint regions in the settings of Tables 2 and 3 of Lei, Alexopoulos, Peng and Wilson.</summary>
internal static class RegionStudy
{
    private static readonly int[] Sizes = [1 << 14, 1 << 16, 1 << 18];
    private static readonly RegionSetting[] Settings = [.. RegionSetting.Table2, .. RegionSetting.Table3];

    public static void PrintDefault(int repeats) => Print("Regions by the default method", new(), repeats);

    /// <summary>x9 carries the largest share of the variance, which makes its GLR weights the smallest.</summary>
    public static void PrintCentredGlr(int repeats)
    {
        var method = new GlrMethod(new GlrWeightBuilder("x9")) { Centered = true };
        Print("Regions by centred GLR on independent points", new() { Method = method, Points = new PseudoRandom() }, repeats);
    }

    private static void Print(string title, EstimatorOptions options, int repeats)
    {
        Markdown.Heading(title, $"{Rates.Caption(repeats)} Bold is outside 87 to 94.");
        Markdown.Table(
            ["n", "b", .. Settings.Select(setting => setting.Name)],
            from size in Sizes
            from batches in RegionSetting.Batches
            select Row(options with { SampleSize = size / batches, Replicates = batches, Confidence = 0.9 }, repeats));
    }

    private static string[] Row(EstimatorOptions options, int repeats)
    {
        bool[][] covered = Repeats.Run(repeats, options, seeded =>
        {
            var estimator = new RiskSensitivityEstimator(seeded);
            SensitivityReport report = estimator.Estimate(Models.NineAssets, RegionSetting.Measures(Settings));
            return Array.ConvertAll(Settings, setting => setting.IsCoveredBy(report));
        });
        IEnumerable<string> rates = Settings.Select((_, s) => Rates.OfRegion(covered.Rate(run => run[s])));
        return [$"2^{int.Log2(options.SampleSize * options.Replicates)}", $"{options.Replicates}", .. rates];
    }
}
