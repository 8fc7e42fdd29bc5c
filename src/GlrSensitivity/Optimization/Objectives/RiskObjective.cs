using GlrSensitivity.Estimation;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Optimization;

/// <summary>
/// A risk measure. A probability is taken as its normal score, minus the reliability index, which has the same minimum and
/// stays nearly linear while the probability crosses many orders of magnitude.
/// </summary>
internal sealed class RiskObjective : Objective
{
    private const double Rarest = 1e-280;
    private const double Surest = 1 - 1e-15;

    private readonly RiskMeasure[] measures;

    public RiskObjective(RiskMeasure measure)
    {
        ArgumentNullException.ThrowIfNull(measure);
        measures = RiskSensitivityEstimator.Checked([measure]);
    }

    public bool IsProbability => measures[0].Threshold is not null;

    /// <summary>A value of the measure, on the scale that is minimised.</summary>
    public double Transformed(double risk) => IsProbability ? Normal.InvCDF(0, 1, Math.Clamp(risk, Rarest, Surest)) : risk;

    public override Evaluation Evaluate(Problem problem, DecisionModel model)
    {
        SensitivityReport report = RiskRows.Report(problem, measures, sumOfRatios: false);
        (LinearizedEstimate risk, LinearizedEstimate[] gradient) = (report[0].Risk.Linearized, model.Scaled(report[0].Gradient));
        if (!IsProbability)
        {
            return new(report, risk, gradient);
        }

        double score = Transformed(risk.Value);
        double slope = risk.Value is > Rarest and < Surest ? 1 / Normal.PDF(0, 1, score) : 0;
        return new(report, LinearizedEstimate.Combine(score, slope, risk, 0, 0), Array.ConvertAll(gradient, entry => slope * entry));
    }
}
