using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>Half the squared distance of a risk from its target.</summary>
internal sealed class TargetObjective : Objective
{
    private readonly RiskObjective risk;

    public TargetObjective(RiskMeasure measure, double target)
    {
        (risk, Target) = (new RiskObjective(measure), target);
        EstimatorOptions.Require(double.IsFinite(target), nameof(target), target, "finite");
        EstimatorOptions.Require(!risk.IsProbability || target is > 0 and < 1, nameof(target), target, "strictly between 0 and 1 for a probability");
    }

    public double Target { get; }

    public override Evaluation Evaluate(Problem problem, DecisionModel model)
    {
        (SensitivityReport report, LinearizedEstimate value, LinearizedEstimate[] gradient) = risk.Evaluate(problem, model);
        LinearizedEstimate miss = value - risk.Transformed(Target);
        return new(report, miss * miss / 2, Array.ConvertAll(gradient, entry => miss * entry));
    }
}
