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
    public static void PrintCentredGlr(int repeats) => Print(
        "Regions by centred GLR on independent points", new() { Method = new GlrMethod(new GlrWeightBuilder("x9")) { Centered = true }, Points = new PseudoRandom() }, repeats);

    private static void Print(string title, EstimatorOptions options, int repeats)
    {
        Markdown.Heading(title, $"{Rates.Caption(repeats)} Bold is outside 87 to 94.");
        Markdown.Table(
            ["n", "b", .. Settings.Select(setting => setting.Name)],
            Sizes.SelectMany(_ => RegionSetting.Batches, (size, batches) => Row(options with { SampleSize = size / batches, Replicates = batches, Confidence = 0.9 }, repeats)));
    }

    private static string[] Row(EstimatorOptions options, int repeats)
    {
        bool[][] covered = Repeats.Run(repeats, options, seeded =>
        {
            SensitivityReport report = new RiskSensitivityEstimator(seeded).Estimate(Models.NineAssets, RegionSetting.Measures(Settings));
            return Array.ConvertAll(Settings, setting => setting.IsCoveredBy(report));
        });
        return [$"2^{int.Log2(options.SampleSize * options.Replicates)}", $"{options.Replicates}", .. Settings.Select((_, s) => Rates.OfRegion(covered.Rate(run => run[s])))];
    }
}
