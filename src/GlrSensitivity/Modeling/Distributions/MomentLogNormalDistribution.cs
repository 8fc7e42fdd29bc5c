using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>mean · exp(σZ − σ² / 2), with σ² = log(1 + (standard deviation / mean)²).</summary>
internal sealed class MomentLogNormalDistribution(Real mean, Real standardDeviation) : Distribution
{
    public override Real Quantile(Real probability)
    {
        Real ratio = standardDeviation / mean, variance = Real.Apply(Op.ShapedLog, ratio * ratio, 1);
        return standardDeviation.Known == 0
            ? mean
            : LogNormal(Real.Log(mean) - (variance / 2), Real.Sqrt(variance)).Quantile(probability);
    }

    internal override void Check(ArgumentCheck check)
    {
        check.Positive(nameof(mean), mean);
        check.NotNegative(nameof(standardDeviation), standardDeviation);
        check.NoteIfConstant(standardDeviation);
    }
}
