using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>The library calls that both samples make.</summary>
public static class TailRisk
{
    private const int CurvePoints = 80;

    /// <summary>The quantile in row 0 and the expected shortfall in row 1, each with its gradient.</summary>
    public static SensitivityReport Estimate(IStochasticModel model, Request request) =>
        Estimate(model, request, new EstimatorOptions());

    /// <inheritdoc cref="Estimate(IStochasticModel, Request)"/>
    public static SensitivityReport Estimate(IStochasticModel model, Request request, EstimatorOptions options) =>
        new RiskSensitivityEstimator(options with { Progress = request.Progress })
            .Estimate(model, [RiskMeasure.Quantile(request.Level), RiskMeasure.ExpectedShortfall(request.Level)], request.Token);

    /// <summary>The density over nearly all of the distribution, or null with a warning if there is none to draw.</summary>
    /// <param name="model">A model without parameters, whose gradients would be computed at every point.</param>
    /// <param name="quantile">A point that the curve must pass through.</param>
    /// <param name="request">The request.</param>
    /// <param name="warnings">Receives reasons to doubt the curve.</param>
    public static IReadOnlyList<(double Point, Figure Density)>? Density(
        IStochasticModel model, double quantile, Request request, List<string> warnings) =>
        Curve(model, quantile, new AutomaticMethod(), request, warnings)?
            .Select(row => (row.Point, (Figure)row.Density))
            .ToList();

    /// <summary>As <see cref="Density"/>, with the cumulative probability at each point too.</summary>
    public static DistributionReport? Curve(
        IStochasticModel model, double quantile, IDerivativeMethod method, Request request, List<string> warnings)
    {
        // A picture needs fewer samples than a figure does.
        var options = new EstimatorOptions { SampleSize = 1 << 9, Method = method, Progress = request.Progress };
        try
        {
            var quantiles = new QuantileSensitivityEstimator(options with { Progress = null });
            SensitivityReport ends = quantiles.Estimate(model, [0.001, 0.999], request.Token);
            double low = Math.Min(ends[0].Risk.Value, quantile);
            double high = Math.Max(ends[1].Risk.Value, quantile);
            if (low == high)
            {
                warnings.Add("The outcome is all but certain, so the report has no density chart.");
                return null;
            }

            IEnumerable<double> grid = Enumerable.Range(0, CurvePoints + 1).Select(i => low + ((high - low) * i / CurvePoints));
            double[] points = [.. grid.Append(quantile).Distinct().Order()];
            DistributionReport report = new DistributionEstimator(options).Estimate(model, points, request.Token);
            double massAtLow = report[0].Cdf.Value;
            if (massAtLow > 0.01)
            {
                warnings.Add($"Density chart: {Numbers.Percent(Math.Round(massAtLow, 2))} of outcomes are exactly "
                    + $"{Numbers.Fixed(low, 2)}. The curve shows only the rest.");
            }

            return report;
        }
        catch (Exception e) when (e is ModelException or EstimationException)
        {
            warnings.Add("The spread of outcomes could not be drawn, so the report has no density chart.");
            return null;
        }
    }
}
