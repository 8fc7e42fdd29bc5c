using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Quantiles and their gradients, for many levels and all parameters in one call. Thread-safe.</summary>
/// <param name="options">How to estimate; by default automatically, on 16 scrambles of 8,192 Sobol points.</param>
public sealed class QuantileSensitivityEstimator(EstimatorOptions? options = null)
{
    private readonly RiskSensitivityEstimator estimator = new(options);

    /// <summary>One row for each level, which is strictly between 0 and 1.</summary>
    /// <exception cref="ModelException">The model is invalid, or the method would be biased on it.</exception>
    /// <exception cref="EstimationException">The run met a non-finite value, or cannot support an answer.</exception>
    public SensitivityReport Estimate(
        IStochasticModel model, IReadOnlyList<double> levels, CancellationToken cancellationToken = default) =>
        estimator.Estimate(model, Measures(levels), cancellationToken);

    /// <summary><see cref="Estimate"/>, without blocking the caller.</summary>
    public Task<SensitivityReport> EstimateAsync(
        IStochasticModel model, IReadOnlyList<double> levels, CancellationToken cancellationToken = default) =>
        estimator.EstimateAsync(model, Measures(levels), cancellationToken);

    private static RiskMeasure[] Measures(IReadOnlyList<double> levels) =>
        Array.ConvertAll(Limits.Rows(levels, Limits.Measures, nameof(levels)), RiskMeasure.Quantile);
}
