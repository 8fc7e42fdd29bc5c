using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>f(x) ∝ x^(shape − 1) · exp(−rate · x).</summary>
internal sealed class GammaDistribution(Real shape, Real rate) : Distribution
{
    public override Real Quantile(Real probability) =>
        Standard(Law.Family.Gamma, probability, shape) / rate;

    internal override void Check(ArgumentCheck check)
    {
        check.Shape(nameof(shape), shape);
        check.Positive(nameof(rate), rate);
    }
}
