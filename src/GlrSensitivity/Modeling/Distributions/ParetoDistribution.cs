using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>F(x) = 1 − (scale / x)^shape, from x = scale.</summary>
internal sealed class ParetoDistribution(Real scale, Real shape) : Distribution
{
    public override Real Quantile(Real probability) =>
        scale * Real.Exp(Standard(Law.Family.Exponential, probability) / shape);

    internal override void Check(ArgumentCheck check)
    {
        check.Positive(nameof(scale), scale);
        check.Positive(nameof(shape), shape);
    }
}
