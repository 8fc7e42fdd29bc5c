using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Quantiles, expected shortfall, means and distortion measures, with their gradients. Thread-safe.</summary>
/// <param name="options">How to estimate; by default automatically, on 16 scrambles of 8,192 Sobol points.</param>
public sealed class RiskSensitivityEstimator(EstimatorOptions? options = null)
{
    /// <summary>
    /// Uses the estimator of Lei, Alexopoulos, Peng and Wilson: a weighted sum of GLR ratios over the order statistics.
    /// It needs an unsmoothed <see cref="Methods.GlrMethod"/>, keeps its samples, and divides by a density that is
    /// poorly known in the tails. Off by default.
    /// </summary>
    public bool SumOfRatios { get; init; }

    /// <summary>One row for each measure.</summary>
    /// <exception cref="ModelException">The model is invalid, or the method would be biased on it.</exception>
    /// <exception cref="EstimationException">The run met a non-finite value, or cannot support an answer.</exception>
    public SensitivityReport Estimate(
        IStochasticModel model, IReadOnlyList<RiskMeasure> measures, CancellationToken cancellationToken = default)
    {
        RiskMeasure[] rows = Checked(measures);
        SensitivityReport Run(Problem problem) => RiskRows.Report(problem, rows, SumOfRatios);
        return ToleranceRounds.Run(model, options, rows.Length, Run, report => report.Findings, cancellationToken);
    }

    /// <summary><see cref="Estimate"/>, without blocking the caller.</summary>
    public Task<SensitivityReport> EstimateAsync(
        IStochasticModel model, IReadOnlyList<RiskMeasure> measures, CancellationToken cancellationToken = default)
    {
        RiskMeasure[] rows = Checked(measures);
        return ToleranceRounds.Start(() => Estimate(model, rows, cancellationToken), cancellationToken);
    }

    internal static RiskMeasure[] Checked(IReadOnlyList<RiskMeasure> measures)
    {
        RiskMeasure[] rows = Limits.Rows(measures, Limits.Measures, nameof(measures));
        if (Array.Exists(rows, measure => measure is null))
        {
            throw new ArgumentException("A measure is null. Give a RiskMeasure.", nameof(measures));
        }

        return rows.Contains(RiskMeasure.LogLikelihood)
            ? throw new ArgumentException("The log-likelihood needs observations. Use RiskOptimizer.Fit.", nameof(measures))
            : rows;
    }
}
