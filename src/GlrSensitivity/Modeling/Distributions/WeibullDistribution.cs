using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>F(x) = 1 − exp(−(x / scale)^shape).</summary>
internal sealed class WeibullDistribution(Real shape, Real scale) : Distribution
{
    public override Real Quantile(Real probability) =>
        scale * Real.Pow(Standard(Law.Family.Exponential, probability), 1 / shape);

    internal override void Check(ArgumentCheck check)
    {
        check.Positive(nameof(shape), shape);
        check.Positive(nameof(scale), scale);
    }
}
