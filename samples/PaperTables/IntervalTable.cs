using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>Table 1 of Peng, Fu, Glynn and Hu (2017): single-run intervals for the median's derivative, which is 0.</summary>
internal static class IntervalTable
{
    private const int PrintedRuns = 10_000;

    private static readonly int[] Sizes = [10_000, 100_000, 1_000_000];

    private static readonly Estimator[] Rows =
    [
        new("CMC", _ => new ConditionalMethod(new ConditionalSmoother("eta")),
            [new(-1.1e-4, 1.3e-4, 0.90), new(-1.6e-6, 4.2e-5, 0.90), new(-1.9e-8, 1.3e-5, 0.90)]),
        new("KB", n => new KernelMethod(Math.Pow(n, -0.2)),
            [new(1.0e-4, 2.1e-4, 0.89), new(-2.8e-5, 7.6e-5, 0.90), new(3.7e-6, 3.0e-5, 0.89)]),
        new("GLR", _ => new GlrMethod(new AveragedWeights(new GlrWeightBuilder("eta"), new GlrWeightBuilder("zeta"))),
            [new(1.1e-4, 2.3e-4, 0.88), new(-3.7e-5, 7.3e-5, 0.88), new(3.4e-6, 2.3e-5, 0.89)]),
    ];

    public static void Print(bool full)
    {
        int runs = full ? PrintedRuns : 200;
        int[] sizes = full ? Sizes : Sizes[..1];
        Markdown.Heading(
            "Peng et al. (2017), Table 1: the median's sensitivity in a linear Gaussian model",
            $"Mean ± standard error of {runs:N0} runs; the true value is 0. "
            + "Spread is one run's standard deviation over the paper's.\n"
            + "Coverage is that of each run's own 90% interval.");
        Markdown.Table(
            ["estimator", "n", "printed", "measured", "spread", "printed coverage", "measured coverage"],
            Rows.SelectMany(estimator => sizes.Zip(estimator.Printed, (n, printed) => Row(estimator, n, printed, runs))));
    }

    private static string[] Row(Estimator estimator, int n, PrintedCell printed, int runs)
    {
        EstimatorOptions options = Estimators.Independent(estimator.MethodForSize(n)) with { SampleSize = n, Confidence = 0.9 };
        Estimate[] slopes = Repeats.Run(runs, options, seeded =>
            new QuantileSensitivityEstimator(seeded).Estimate(Models.LinearGaussian, [0.5])[0].Gradient["theta"]);
        Summary measured = Summary.Of(slopes, slope => slope.Value);
        return
        [
            estimator.Name,
            $"{n:N0}",
            $"{printed.Mean:0.0e0} ± {printed.StandardError:0.0e0}",
            measured.ToString("0.0e0"),
            $"{measured.Spread / printed.StandardError / Math.Sqrt(PrintedRuns):F2}",
            $"{printed.Coverage:F2}",
            $"{slopes.Rate(slope => slope.Covers(0)):F3}",
        ];
    }

    private sealed record Estimator(string Name, Func<int, IDerivativeMethod> MethodForSize, PrintedCell[] Printed);

    private sealed record PrintedCell(double Mean, double StandardError, double Coverage);
}
