using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>P(N = k) = exp(−mean) · mean^k / k!.</summary>
internal sealed class PoissonDistribution(Real mean) : Distribution
{
    private const double LargestDependentMean = 1000;
    private const double NegligibleTail = 1e-15;

    internal override double? Chance => 1 - Math.Exp(-mean.Known);

    public override Real Quantile(Real probability)
    {
        if (probability.Node is not { Op: not Op.Coordinate } u)
        {
            return Real.Apply(Op.PoissonQuantile, probability, mean);
        }

        // Inside a copula each step of the CDF is a jump of its own, at F(k) = 1 − P(k + 1, mean).
        if (!(mean.Known <= LargestDependentMean))
        {
            string shown = double.IsNaN(mean.Known) ? " that is random" : ArgumentCheck.Shown(mean);
            throw new ModelException(
                $"A Poisson marginal has mean{shown}, but inside a copula it must be fixed and at most {LargestDependentMean}. "
                + "Use a Normal marginal for a large mean.");
        }

        Graph graph = u.Graph;
        Real Beyond(int k) => new(new Law(Law.Family.Gamma, graph.Constant(k + 1), graph.One).Cdf(mean.In(graph)));
        IEnumerable<Real> tails = Enumerable.Range(0, int.MaxValue)
            .Select(Beyond)
            .TakeWhile((beyond, k) => k == 0 || beyond.Known > NegligibleTail);
        return Real.Sum(tails.Select(beyond => Real.If(probability > 1 - beyond, 1, 0)));
    }

    internal override void Check(ArgumentCheck check) =>
        check.Require(nameof(mean), mean, mean >= 0 & mean <= 1e9, "between 0 and 1e9", mean);
}
