using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>An example of Peng, Fu, Hu, L'Ecuyer and Tuffin (2021), with the table that they print for it.</summary>
internal sealed class QuantileExample
{
    public const int SampleSize = 1 << 15, PrintedRuns = 10_000;

    public static double[] Levels { get; } = [0.1, 0.3, 0.5, 0.7, 0.9];

    public static QuantileExample Toy { get; } = new()
    {
        Name = "toy",
        Table = 1,
        Model = Models.Toy,
        TruthAt = Truth.Toy,
        Rows = Compose(new UniformGlrWeightBuilder("u"), new GlrWeightBuilder("x1"), new ConditionalSmoother("x2")),
        Printed = new()
        {
            ["GLR-1"] = [(-0.888, 1.4e-4), (-0.363, 1.0e-4), (0, 1.0e-4), (0.363, 1.0e-4), (0.887, 1.4e-4)],
            ["CGLR-1"] = [(-0.888, 1.0e-4), (-0.363, 8e-5), (0, 7e-5), (0.364, 8e-5), (0.888, 1.0e-4)],
            ["CGLRQ-1"] = [(-0.888, 4.7e-5), (-0.363, 4.1e-5), (0, 3.9e-5), (0.363, 4.1e-5), (0.888, 4.7e-5)],
            ["GLR-2"] = [(-0.888, 2.3e-4), (-0.363, 1.8e-4), (0, 2.1e-4), (0.363, 2.9e-4), (0.890, 7.3e-4)],
            ["CGLR-2"] = [(-0.888, 2.0e-4), (-0.363, 1.8e-4), (0, 2.0e-4), (0.364, 2.8e-4), (0.889, 7.2e-4)],
            ["CGLRQ-2"] = [(-0.888, 4.9e-5), (-0.363, 4.1e-5), (0, 3.9e-5), (0.363, 4.1e-5), (0.888, 4.9e-5)],
            ["FDC(0.01)"] = [(-0.888, 1.2e-3), (-0.364, 8.5e-4), (0, 7.9e-4), (0.365, 8.6e-4), (0.890, 1.2e-3)],
            ["FDC(0.1)"] = [(-0.911, 3.9e-4), (-0.373, 2.7e-4), (0, 2.6e-4), (0.372, 2.8e-4), (0.910, 3.9e-4)],
        },
    };

    public static QuantileExample Network { get; } = new()
    {
        Name = "network",
        Table = 2,
        Model = Models.Network,
        TruthAt = Truth.Network,
        Rows = Compose(new UniformGlrWeightBuilder("y1", "y2"), new GlrWeightBuilder("y4", "y5"), new ConditionalSmoother("y6")),
        Printed = new()
        {
            ["GLR-1"] = [(-0.456, 1.0e-4), (-0.697, 1.3e-4), (-0.907, 2.0e-4), (-1.136, 3.9e-4), (-1.374, 1.6e-3)],
            ["CGLR-1"] = [(-0.456, 6.8e-5), (-0.696, 1.0e-4), (-0.907, 1.7e-4), (-1.136, 3.6e-4), (-1.374, 1.5e-3)],
            ["CGLRQ-1"] = [(-0.456, 5.0e-5), (-0.696, 5.6e-5), (-0.907, 6.8e-5), (-1.135, 1.1e-4), (-1.377, 3.1e-4)],
            ["GLR-2"] = [(-0.456, 1.0e-4), (-0.700, 6.7e-4), (-0.911, 1.1e-3), (-1.163, 2.9e-3), (-0.094, 7.4e-1)],
            ["CGLR-2"] = [(-0.456, 3.0e-4), (-0.698, 5.4e-4), (-0.913, 1.0e-3), (-1.161, 2.5e-3), (-1.026, 2.5e-1)],
            ["CGLRQ-2"] = [(-0.456, 2.6e-4), (-0.697, 4.4e-4), (-0.910, 7.9e-4), (-1.145, 1.7e-3), (-1.957, 2.0e-1)],
            ["FDC(0.01)"] = [(-0.453, 9.5e-4), (-0.690, 9.8e-4), (-0.897, 1.2e-3), (-1.123, 1.6e-3), (-1.366, 3.3e-3)],
            ["FDC(0.1)"] = [(-0.423, 2.9e-4), (-0.639, 3.0e-4), (-0.826, 3.6e-4), (-1.024, 5.0e-4), (-1.223, 1.0e-3)],
        },
        HeavyTailed = ["GLR-2", "CGLR-2", "CGLRQ-2"],
        Densities = [0.12703187, 0.17634769, 0.15616123, 0.1024838, 0.0315495],
    };

    public required string Name { get; init; }

    public required int Table { get; init; }

    public required IStochasticModel Model { get; init; }

    public required Func<double, Truth> TruthAt { get; init; }

    public required OrderedDictionary<string, EstimatorOptions> Rows { get; init; }

    /// <summary>For each row and level, the mean of 10,000 runs and its standard error.</summary>
    public required Dictionary<string, (double Mean, double StandardError)[]> Printed { get; init; }

    /// <summary>The rows whose denominator comes so near zero that the ratio has no useful mean or spread.</summary>
    public string[] HeavyTailed { get; init; } = [];

    /// <summary>The true density at each level's quantile, to check those rows by.</summary>
    public double[] Densities { get; init; } = [];

    public double TrueSlope(int level) => TruthAt(Levels[level]).Quantile[1];

    public double PrintedSpread(string row, int level) => Printed[row][level].StandardError * Math.Sqrt(PrintedRuns);

    /// <summary>Each run's estimate of the quantile's derivative, at each level.</summary>
    public double[][] Slopes(EstimatorOptions options, int runs) => Repeats.Run(runs, options, seeded =>
    {
        SensitivityReport report = new QuantileSensitivityEstimator(seeded).Estimate(Model, Levels);
        return report.Select(row => row.Gradient.Values.Single().Value).ToArray();
    });

    private static OrderedDictionary<string, EstimatorOptions> Compose(
        IWeightBuilder first, IWeightBuilder second, ISmoother smoother)
    {
        (string Name, EstimatorOptions Options)[] rows =
        [
            .. Estimators.Glr(first, smoother, "-1"),
            .. Estimators.Glr(second, smoother, "-2"),
            .. Estimators.Differences(),
        ];
        return new(rows.Select(row => KeyValuePair.Create(row.Name, row.Options with { SampleSize = SampleSize })));
    }
}
