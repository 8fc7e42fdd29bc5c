using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The CDF, the density and their derivatives over a grid, from one sample. Thread-safe.</summary>
/// <param name="options">How to estimate; by default automatically, on 16 scrambles of 8,192 Sobol points.</param>
public sealed class DistributionEstimator(EstimatorOptions? options = null)
{
    /// <summary>
    /// Whether to estimate <see cref="DistributionRow.DensitySlope"/> and <see cref="DistributionRow.DensityGradient"/>. On by
    /// default. They are the noisiest results, so leaving them out saves time, warnings, and samples in a run to a tolerance.
    /// </summary>
    public bool IncludeDensityDerivatives { get; init; } = true;

    /// <summary>One row for each point, in the order given.</summary>
    /// <exception cref="ModelException">The model is invalid, or the method would be biased on it.</exception>
    /// <exception cref="EstimationException">The run met a non-finite value, or cannot support an answer.</exception>
    public DistributionReport Estimate(
        IStochasticModel model, IReadOnlyList<double> points, CancellationToken cancellationToken = default)
    {
        double[] grid = Checked(points);
        DistributionReport Run(Problem problem) => DistributionRows.Report(problem, grid, IncludeDensityDerivatives);
        return ToleranceRounds.Run(model, options, grid.Length, Run, report => report.Findings, cancellationToken);
    }

    /// <summary><see cref="Estimate"/>, without blocking the caller.</summary>
    public Task<DistributionReport> EstimateAsync(
        IStochasticModel model, IReadOnlyList<double> points, CancellationToken cancellationToken = default)
    {
        double[] grid = Checked(points);
        return ToleranceRounds.Start(() => Estimate(model, grid, cancellationToken), cancellationToken);
    }

    private static double[] Checked(IReadOnlyList<double> points)
    {
        double[] grid = Limits.Rows(points, Limits.GridPoints, nameof(points));
        int wrong = Array.FindIndex(grid, point => !double.IsFinite(point));
        if (wrong >= 0)
        {
            throw new ArgumentOutOfRangeException(
                nameof(points), $"points[{wrong}] is {Text.Number(grid[wrong])}, but must be finite.");
        }

        return grid;
    }
}
