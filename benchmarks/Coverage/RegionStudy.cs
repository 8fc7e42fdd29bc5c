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

    // x9 carries the largest share of the variance, which makes its GLR weights the smallest.
    private static readonly (string Name, EstimatorOptions Options)[] Methods =
    [
        ("default", new()),
        ("centred GLR", new() { Method = new GlrMethod(new GlrWeightBuilder("x9")) { Centered = true }, Points = new PseudoRandom() }),
    ];

    public static void Print(int repeats)
    {
        Markdown.Heading("Regions", $"{Rates.Caption(repeats)} Bold is outside 87 to 94.");
        Markdown.Table(
            ["method", "n", "b", .. Settings.Select(setting => setting.Name)],
            from method in Methods
            from size in Sizes
            from batches in RegionSetting.Batches
            select Row(method.Name, method.Options with { SampleSize = size / batches, Replicates = batches, Confidence = 0.9 }, repeats));
    }

    private static string[] Row(string name, EstimatorOptions options, int repeats)
    {
        bool[][] covered = Repeats.Run(repeats, options, seeded =>
        {
            SensitivityReport report = new RiskSensitivityEstimator(seeded).Estimate(Models.NineAssets, RegionSetting.Measures(Settings));
            return Array.ConvertAll(Settings, setting => setting.IsCoveredBy(report));
        });
        return [name, $"2^{int.Log2(options.SampleSize * options.Replicates)}", $"{options.Replicates}", .. Settings.Select((_, s) => Rates.OfRegion(covered.Rate(run => run[s])))];
    }
}
