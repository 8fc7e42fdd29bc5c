using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>F(x) = 1 − (1 + shape · (x − location) / scale)^(−1 / shape), which is exponential at shape zero.</summary>
internal sealed class GeneralizedParetoDistribution(Real location, Real scale, Real shape) : Distribution
{
    public override Real Quantile(Real probability) =>
        location + (scale * Bent(Standard(Law.Family.Exponential, probability), shape));

    internal override void Check(ArgumentCheck check) => check.Shaped(location, scale, shape);
}
