using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>f(x) ∝ x^(a − 1) · (1 − x)^(b − 1).</summary>
internal sealed class BetaDistribution(Real a, Real b) : Distribution
{
    public override Real Quantile(Real probability) =>
        Standard(Law.Family.Beta, probability, a, b);

    internal override void Check(ArgumentCheck check)
    {
        check.Shape(nameof(a), a);
        check.Shape(nameof(b), b);
    }
}
