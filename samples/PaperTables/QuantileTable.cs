using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;
using static GlrSensitivity.Samples.PaperTables.QuantileExample;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>Tables 1 and 2 of Peng, Fu, Hu, L'Ecuyer and Tuffin (2021), with a verdict on each cell.</summary>
internal static class QuantileTable
{
    private const double PrintedRounding = 0.0005, WidestSpread = 1.25;

    public static void Print(QuantileExample example, bool full)
    {
        int runs = full ? PrintedRuns : 100;
        Markdown.Heading(
            $"Peng et al. (2021), Table {example.Table}: quantile sensitivities of the {example.Name}",
            $"Mean ± standard error of {runs:N0} runs of 2^15 points. Spread is one run's standard deviation over the paper's.\n"
            + "A cell is ok if the means agree within four joint errors and the rounding, "
            + $"and the spread is at most {WidestSpread}.");
        Markdown.Table(
            ["estimator", "level", "true", "printed", "measured", "spread", "verdict"],
            example.Rows.Keys.SelectMany(row => Ratios(example, row, runs)));
        if (example.HeavyTailed.Length > 0)
        {
            int partRuns = full ? 1000 : 30;
            Console.WriteLine(
                $"The heavy-tailed ratios' numerators and denominators at the true quantile, from {partRuns:N0} runs:\n");
            Markdown.Table(
                ["estimator", "level", "true ∂F/∂θ", "measured", "true density", "measured", "verdict"],
                example.HeavyTailed.SelectMany(row => Parts(example, row, partRuns)));
        }
    }

    private static IEnumerable<string[]> Ratios(QuantileExample example, string row, int runs)
    {
        double[][] slopes = example.Slopes(example.Rows[row], runs);
        foreach ((int k, double level) in Levels.Index())
        {
            Summary measured = Summary.Of(slopes, run => run[k]);
            (double mean, double error) = example.Printed[row][k];
            double truth = example.TrueSlope(k);
            double spread = measured.Spread / example.PrintedSpread(row, k);
            string verdict = example.HeavyTailed.Contains(row) ? "see below" : Verdict(measured, spread, mean, error, truth);
            yield return
                [row, $"{level}", $"{truth:F4}", $"{mean:F3} ± {error:0.0e0}", measured.ToString("F4"), $"{spread:F2}", verdict];
        }
    }

    private static string Verdict(Summary measured, double spread, double printedMean, double printedError, double truth)
    {
        if (spread > WidestSpread)
        {
            return "SPREAD TOO WIDE";
        }

        if (measured.Agrees(printedMean, printedError, PrintedRounding))
        {
            return "ok";
        }

        return measured.Agrees(truth) ? "ok by the true value" : "MEAN DIFFERS";
    }

    private static IEnumerable<string[]> Parts(QuantileExample example, string row, int runs)
    {
        double[] quantiles = Array.ConvertAll(Levels, level => example.TruthAt(level).Quantile[0]);
        DistributionReport[] reports = Repeats.Run(runs, example.Rows[row], seeded =>
            new DistributionEstimator(seeded).Estimate(example.Model, quantiles));
        foreach ((int k, double level) in Levels.Index())
        {
            Summary numerator = Summary.Of(reports, report => report[k].CdfGradient.Values.Single().Value);
            Summary denominator = Summary.Of(reports, report => report[k].Density.Value);
            double density = example.Densities[k];
            double cdfSlope = -example.TrueSlope(k) * density;
            string verdict = numerator.Agrees(cdfSlope) && denominator.Agrees(density) ? "ok" : "MEAN DIFFERS";
            yield return
            [
                row, $"{level}",
                $"{cdfSlope:F5}", numerator.ToString("F5"),
                $"{density:F5}", denominator.ToString("F5"),
                verdict,
            ];
        }
    }
}
