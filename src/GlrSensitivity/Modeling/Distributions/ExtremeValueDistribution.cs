using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>F(x) = exp(−(1 + shape · (x − location) / scale)^(−1 / shape)), which is Gumbel's law at shape zero.</summary>
internal sealed class ExtremeValueDistribution(Real location, Real scale, Real shape) : Distribution
{
    public override Real Quantile(Real probability) =>
        location + (scale * Bent(-Real.Log(Real.Apply(Op.Mirror, Standard(Law.Family.Exponential, probability))), shape));

    internal override void Check(ArgumentCheck check) => check.Shaped(location, scale, shape);
}
