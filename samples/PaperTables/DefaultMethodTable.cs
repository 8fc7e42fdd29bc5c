using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;
using MathNet.Numerics.Statistics;
using static GlrSensitivity.Samples.PaperTables.QuantileExample;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>
/// The default method against the best estimator of Peng, Fu, Hu, L'Ecuyer and Tuffin (2021), on as many points.
/// </summary>
internal static class DefaultMethodTable
{
    private const string Best = "CGLRQ-1";

    public static void Print(bool full)
    {
        int runs = full ? 300 : 8;
        Markdown.Heading(
            $"The default method against {Best}",
            $"Mean squared error of the quantile's derivative over {runs:N0} runs of 2^15 points, "
            + "as a geometric mean over the five levels.\n"
            + "The paper's is its printed variance. The default's pilot points are not counted.");
        Markdown.Table(
            ["model", "estimator", "replicates × points", "mean squared error", $"gain on printed {Best}", $"gain on our {Best}"],
            new[] { Toy, Network }.SelectMany(example => Rows(example, runs)));
    }

    private static IEnumerable<string[]> Rows(QuantileExample example, int runs)
    {
        double Error(EstimatorOptions options)
        {
            double[][] slopes = example.Slopes(options, runs);
            return Levels.Select((_, k) => slopes.Average(run => Math.Pow(run[k] - example.TrueSlope(k), 2))).GeometricMean();
        }

        double printed = Levels.Select((_, k) => Math.Pow(example.PrintedSpread(Best, k), 2)).GeometricMean();
        double ours = Error(example.Rows[Best]);

        string[] Row(string name, int replicates, double error)
        {
            string points = $"{replicates} × 2^{int.Log2(SampleSize / replicates)}";
            return [example.Name, name, points, $"{error:0.0e0}", Gain(printed / error), Gain(ours / error)];
        }

        string[] Default(int replicates)
        {
            var options = new EstimatorOptions { Replicates = replicates, SampleSize = SampleSize / replicates };
            return Row("default", replicates, Error(options));
        }

        return [Row($"{Best}, printed", 1, printed), Row($"{Best}, ours", 1, ours), Default(1), Default(16)];
    }

    private static string Gain(double ratio) => ratio switch
    {
        < 10 => $"{ratio:G2}",
        < 1e4 => $"{ratio:N0}",
        _ => $"{ratio:0.0e0}",
    };
}
