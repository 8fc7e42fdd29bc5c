using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Coverage;

/// <summary>The built-in point generators side by side, under the default method at its default size.</summary>
internal static class GeneratorStudy
{
    private const double Level = 0.9;

    private static readonly IPointGenerator[] Generators =
        [new PseudoRandom(), new ShiftedLattice(), new ScrambledSobol(), new OwenSobol()];

    public static void Print(int repeats)
    {
        Markdown.Heading(
            "Point generators", $"Root-mean-square error of the 0.9-quantile and its gradient. {Rates.Caption(repeats)}");
        Markdown.Table(
            ["model", "points", "quantile", "gradient", "quantile covered", "gradient covered"],
            from example in new[] { Example.Toy, Example.Network } from points in Generators select Row(example, points, repeats));
    }

    private static string[] Row(Example example, IPointGenerator points, int repeats)
    {
        double[] truth = example.TruthAt(Level).Quantile;
        SensitivityRow[] rows = Repeats.Run(repeats, new() { Points = points, Confidence = 0.9 }, seeded =>
            new QuantileSensitivityEstimator(seeded).Estimate(example.Model, [Level])[0]);
        Estimate[][] columns = [[.. rows.Select(row => row.Risk)], [.. rows.Select(row => row.Gradient.Values.Single())]];
        return
        [
            example.Name,
            $"`{points.GetType().Name}`",
            .. columns.Select((column, k) => $"{Math.Sqrt(column.Average(each => Math.Pow(each.Value - truth[k], 2))):0.0e0}"),
            .. columns.Select((column, k) => Rates.OfInterval(column.Rate(each => each.Covers(truth[k])))),
        ];
    }
}
