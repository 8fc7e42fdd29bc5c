using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>Tables 1 to 3 of Lei, Alexopoulos, Peng and Wilson: how often batching and sectioning regions cover.</summary>
internal static class RegionTables
{
    private static readonly int[] Sizes = [1 << 12, 1 << 14, 1 << 16, 1 << 18];

    private static readonly Column[] Columns =
    [
        .. from batches in RegionSetting.Batches
           from errors in new[] { ErrorMethod.Batching, ErrorMethod.Sectioning }
           select new Column(batches, errors),
    ];

    // The printed rates are by setting, then size, then column.
    private static readonly (string Title, RegionSetting[] Settings, double[][][] Printed)[] Tables =
    [
        ("Table 1: regions for the expected shortfall at d levels", RegionSetting.Table1,
        [
            [
                [0.829, 0.891, 0.842, 0.902, 0.524, 0.888],
                [0.899, 0.904, 0.854, 0.898, 0.527, 0.869],
                [0.896, 0.900, 0.900, 0.903, 0.878, 0.902],
                [0.897, 0.898, 0.897, 0.898, 0.878, 0.897],
            ],
            [
                [0.204, 0.859, 0.581, 0.920, 0.000, 0.656],
                [0.665, 0.886, 0.590, 0.891, 0.000, 0.745],
                [0.855, 0.894, 0.884, 0.897, 0.006, 0.817],
                [0.889, 0.901, 0.880, 0.897, 0.514, 0.871],
            ],
        ]),
        ("Table 2: regions for the quantile's derivative in θ1 at d levels", RegionSetting.Table2,
        [
            [
                [0.959, 0.480, 0.955, 0.474, 0.957, 0.478],
                [0.958, 0.603, 0.959, 0.601, 0.955, 0.598],
                [0.958, 0.839, 0.955, 0.830, 0.952, 0.833],
                [0.956, 0.978, 0.959, 0.983, 0.952, 0.984],
            ],
            [
                [0.960, 0.307, 0.968, 0.317, 0.962, 0.332],
                [0.964, 0.438, 0.962, 0.452, 0.963, 0.467],
                [0.964, 0.691, 0.964, 0.716, 0.962, 0.724],
                [0.955, 0.901, 0.969, 0.921, 0.964, 0.925],
            ],
        ]),
        ("Table 3: regions for the gradient of one quantile", RegionSetting.Table3,
        [
            [
                [0.869, 0.931, 0.842, 0.911, 0.831, 0.921],
                [0.867, 0.919, 0.840, 0.914, 0.831, 0.843],
                [0.867, 0.913, 0.843, 0.894, 0.836, 0.823],
                [0.869, 0.904, 0.847, 0.899, 0.836, 0.857],
            ],
            [
                [0.923, 0.923, 0.912, 0.914, 0.883, 0.884],
                [0.925, 0.922, 0.921, 0.920, 0.919, 0.921],
                [0.920, 0.922, 0.914, 0.911, 0.853, 0.836],
                [0.905, 0.905, 0.888, 0.887, 0.829, 0.831],
            ],
        ]),
    ];

    public static void Print(bool full)
    {
        int runs = full ? 10_000 : 100;
        int[] sizes = full ? Sizes : Sizes[..1];
        foreach ((string title, RegionSetting[] settings, double[][][] printed) in Tables)
        {
            Markdown.Heading(
                $"Lei et al., {title}",
                $"Coverage of 90% regions in {runs:N0} runs, with the printed rate in brackets. "
                + "BM is batching and SM sectioning, over b batches.");
            Markdown.Table(
                ["setting", "n", .. Columns.Select(column => column.Heading)],
                Rows(settings, sizes, printed, runs));
        }
    }

    private static List<string[]> Rows(RegionSetting[] settings, int[] sizes, double[][][] printed, int runs)
    {
        // One run serves every setting, so these are by size, then column, then setting.
        double[][][] rates = Array.ConvertAll(sizes, n => Array.ConvertAll(Columns, column => Rates(settings, n, column, runs)));
        var rows = new List<string[]>();
        foreach ((int s, RegionSetting setting) in settings.Index())
        {
            foreach ((int i, int n) in sizes.Index())
            {
                IEnumerable<string> cells = rates[i].Zip(printed[s][i], (measured, theirs) => $"{measured[s]:F3} ({theirs:F3})");
                rows.Add([setting.Name, $"2^{int.Log2(n)}", .. cells]);
            }
        }

        return rows;
    }

    private static double[] Rates(RegionSetting[] settings, int size, Column column, int runs)
    {
        EstimatorOptions options = Estimators.Independent(new GlrMethod(new GlrWeightBuilder("x1"))) with
        {
            SampleSize = size / column.Batches,
            Replicates = column.Batches,
            Errors = column.Errors,
            Confidence = 0.9,
        };
        bool[][] covered = Repeats.Run(runs, options, seeded =>
        {
            var estimator = new RiskSensitivityEstimator(seeded) { SumOfRatios = true };
            SensitivityReport report = estimator.Estimate(Models.NineAssets, RegionSetting.Measures(settings));
            return Array.ConvertAll(settings, setting => setting.IsCoveredBy(report));
        });
        return [.. settings.Select((_, s) => covered.Rate(run => run[s]))];
    }

    private sealed record Column(int Batches, ErrorMethod Errors)
    {
        public string Heading => $"{(Errors == ErrorMethod.Batching ? "BM" : "SM")}, b = {Batches}";
    }
}
