using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>P(N = k) = exp(−mean) · mean^k / k!.</summary>
internal sealed class PoissonDistribution(Real mean) : CountDistribution(Op.PoissonQuantile, [mean])
{
    internal override double? Chance => 1 - Math.Exp(-mean.Known);

    internal override void Check(ArgumentCheck check) => check.CountMean(mean);
}
