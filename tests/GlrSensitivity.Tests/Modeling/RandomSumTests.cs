using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

public class RandomSumTests
{
    public static TheoryData<Func<ModelBuilder, Real>, string[]> Faults => new()
    {
        { m => m.RandomSum("s", Distribution.Exponential(1), Claim), ["'s'", "can be 0.69", "whole number", "Poisson"] },
        { m => m.RandomSum("s", new Scaled(0.5), Claim), ["'s'", ".5", "whole number"] },
        { m => m.RandomSum("s", new Scaled(-1), Claim), ["'s'", "can be -", "zero or more"] },
        { m => m.RandomSum("s", Distribution.Poisson(1e8), Claim), ["'s'", "can reach 100,", "200,000", "Gamma"] },
        {
            m => m.RandomSum("s", Distribution.Poisson(2e3), t => t.RandomSum("t", Distribution.Poisson(2e3), Claim)),
            ["'s'", "operations", "3,000,000"]
        },
        { m => m.RandomSum("s", Distribution.Poisson(1), t => Claim(t) + Claim(t)), ["'size'", "twice"] },
        { m => m.RandomSum("s", Distribution.Poisson(1), t => t.Exponential("x", -1)), ["'s[0].x'", "rate is -1"] },
        { m => m.RandomSum("s", Distribution.Poisson(1), Claim) + m.RandomSum("s", Distribution.Poisson(1), Claim), ["twice"] },
    };

    /// <summary>P(S ≤ y) = Σ P(N = k) · P(Gamma(k, rate) ≤ y).</summary>
    [Fact]
    public void RandomSum_OfExponentialClaims_MatchesTheSeries()
    {
        static double Cdf(double mean, double rate) => Math.Exp(-mean) + Enumerable.Range(1, 60).Sum(k =>
            MathNet.Numerics.Distributions.Poisson.PMF(mean, k) * SpecialFunctions.GammaLowerRegularized(k, rate * 4));
        IStochasticModel model = Model(m => m.RandomSum(
            "claims", Distribution.Poisson(m.Parameter("mean", 3)), t => t.Exponential("size", t.Parameter("rate", 1.2))));

        DistributionRow row = Curve(model, Small, 4)[0];

        row.Cdf.ShouldMatch(Cdf(3, 1.2), 0.002);
        row.CdfGradient["mean"].ShouldMatch(Slope(mean => Cdf(mean, 1.2), 3), 0.003);
        row.CdfGradient["rate"].ShouldMatch(Slope(rate => Cdf(3, rate), 1.2), 0.01);
    }

    /// <summary>By Wald's identity the mean is E[λ] · 1.5 · E[size], and the difference must share its random numbers.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RandomSum_NestedWithAMixedCount_HasWaldsMean(bool byDifferences)
    {
        IStochasticModel model = Model(m => m.RandomSum(
            "storms",
            Distribution.Poisson(m.Parameter("scale", 0.5) * m.Uniform("season", 1, 3)),
            storm => storm.RandomSum("claims", Distribution.Poisson(1.5), Claim)));

        SensitivityRow row = Risks(model, byDifferences ? By(new FiniteDifferenceMethod(0.1)) : Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(1.5, 0.015);
        row.Gradient["scale"].ShouldMatch(3, 0.1);
        TracedModel.Trace(model).Inputs.Select(input => input.Name).Should().Contain(["storms.count", "storms[2].claims[1].size"]);
        TracedModel.Trace(model, ("scale", 0.1)).Inputs.Should().HaveSameCount(TracedModel.Trace(model).Inputs);
    }

    /// <summary>The last column is the least k with P(N &gt; k) &lt; 1e-15, by SciPy. A Gamma mixture is negative binomial.</summary>
    [Theory]
    [InlineData(0.01, 0, 0, 6)]
    [InlineData(40, 0, 0, 100)]
    [InlineData(10_000, 0, 0, 10804)]
    [InlineData(40, 2, 1, 782)]
    [InlineData(40, 0.2, 30, 350)]
    public void RandomSum_Bound_LeavesOutAChanceOf1e15AndLittleMore(double mean, double shape, int factors, int needed)
    {
        Real Mixing(ModelBuilder m) =>
            Real.Sum(Enumerable.Range(0, factors).Select(i => m.Gamma($"g{i}", shape, shape * factors)));
        TracedModel model = TracedModel.Trace(Model(m =>
            m.RandomSum("s", Distribution.Poisson(mean * (factors == 0 ? 1 : Mixing(m))), Claim)));

        (model.Inputs.Count() - factors - 1).Should().BeInRange(needed + 1, (int)(1.5 * needed) + 2);
    }

    /// <summary>A deferred check costs a pass over the whole model.</summary>
    [Fact]
    public void RandomSum_OfABuiltInCountWithFixedArguments_DefersNoCheck() =>
        TracedModel.Trace(Model(m => m.RandomSum("s", Distribution.Poisson(m.Parameter("mean", 3)), Claim)))
            .Requirements.Should().BeEmpty();

    [Theory]
    [MemberData(nameof(Faults))]
    public void RandomSum_Invalid_SaysWhy(Func<ModelBuilder, Real> simulate, string[] parts) =>
        Refused<ModelException>(() => Quantiles(Model(simulate), Small, 0.5), parts);

    [Fact]
    public void Parameter_WithAnotherValueInALaterTerm_IsRefused()
    {
        int calls = 0;
        Refused<ModelException>(
            () => TracedModel.Trace(Model(m => m.RandomSum("s", Distribution.Poisson(1), t => t.Parameter("a", ++calls)))),
            "'a'", "is 1", "2 in another");
    }

    private static Real Claim(ModelBuilder m) => m.Exponential("size", 1);

    private sealed class Scaled(double factor) : Distribution
    {
        public override Real Quantile(Real probability) => factor * Poisson(3).Quantile(probability);
    }
}
