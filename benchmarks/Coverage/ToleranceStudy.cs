using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Coverage;

/// <summary>Runs whose size follows their own error bars, which a careless stopping rule would leave too narrow.</summary>
internal static class ToleranceStudy
{
    // The first round is small, so that the stopping rule decides the size.
    private static readonly EstimatorOptions Default = new() { SampleSize = 128, Confidence = 0.9 };
    private static readonly EstimatorOptions Glr = Default with
    {
        Method = new GlrMethod(new GlrWeightBuilder("x2")) { Centered = true },
        Points = new PseudoRandom(),
    };

    private static readonly (Example Example, bool Shortfall, double Level, EstimatorOptions Options)[] Cases =
    [
        (Example.Toy, false, 0.99, Default with { AbsoluteTolerance = 1e-3 }),
        (Example.Toy, false, 0.9, Glr with { RelativeTolerance = 0.05 }),
        (Example.Network, false, 0.9, Default with { RelativeTolerance = 0.04 }),
        (Example.Network, true, 0.9, Default with { AbsoluteTolerance = 0.15 }),
    ];

    public static void Print(int repeats)
    {
        Markdown.Heading("Runs to a tolerance", $"{Rates.Caption(repeats)} Bold is under 87.");
        Markdown.Table(
            ["model", "method", "measure", "tolerance", "reached", "median samples", "value", "gradient"],
            Cases.Select(each => Row(each.Example, each.Shortfall, each.Level, each.Options, repeats)));
    }

    private static string[] Row(Example example, bool shortfall, double level, EstimatorOptions options, int repeats)
    {
        RiskMeasure measure = shortfall ? RiskMeasure.ExpectedShortfall(level) : RiskMeasure.Quantile(level);
        double[] truth = shortfall ? example.TruthAt(level).Shortfall : example.TruthAt(level).Quantile;
        SensitivityReport[] reports = Repeats.Run(repeats, options, seeded =>
            new RiskSensitivityEstimator(seeded).Estimate(example.Model, [measure]));
        return
        [
            example.Name,
            options.Method is AutomaticMethod ? "default" : "centred GLR",
            $"{measure}",
            options.RelativeTolerance is { } relative ? $"{100 * relative:G3}%" : $"{options.AbsoluteTolerance}",
            $"{100 * reports.Rate(report => report.ToleranceReached == true):F1}",
            $"{reports.Select(report => report.SampleCount).Order().ElementAt(repeats / 2):N0}",
            Rates.OfInterval(reports.Rate(report => report[0].Risk.Covers(truth[0]))),
            Rates.OfInterval(reports.Rate(report => report[0].Gradient.Values.Single().Covers(truth[1]))),
        ];
    }
}
