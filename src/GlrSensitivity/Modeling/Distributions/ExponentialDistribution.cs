using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>F(x) = 1 − exp(−rate · x).</summary>
internal sealed class ExponentialDistribution(Real rate) : Distribution
{
    public override Real Quantile(Real probability) =>
        Standard(Law.Family.Exponential, probability) / rate;

    internal override void Check(ArgumentCheck check)
    {
        check.Positive(nameof(rate), rate);
    }
}
