using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>P(N = k) = C(trials, k) · p^k · (1 − p)^(trials − k).</summary>
internal sealed class BinomialDistribution(int trials, Real p) : CountDistribution(Op.BinomialQuantile, [trials, p])
{
    internal override double? Chance => 1 - Math.Pow(1 - p.Known, trials);

    internal override void Check(ArgumentCheck check)
    {
        check.NotNegative(nameof(trials), trials);
        check.Probability(nameof(p), p);
    }
}
