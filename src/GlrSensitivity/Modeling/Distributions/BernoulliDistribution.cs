namespace GlrSensitivity.Modeling;

/// <summary>1 with probability p, otherwise 0.</summary>
internal sealed class BernoulliDistribution(Real p) : Distribution
{
    internal override double? Chance => p.Known;

    public override Real Quantile(Real probability) =>
        Real.If(probability > 1 - p, 1, 0);

    internal override void Check(ArgumentCheck check) => check.Probability(nameof(p), p);
}
