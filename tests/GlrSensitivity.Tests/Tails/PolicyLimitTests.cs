using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Known;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Tails;

/// <summary>Limits on each claim, or on their total.</summary>
[Trait("Category", "Heavy")]
public class PolicyLimitTests
{
    private const double Rate = 0.2;

    /// <summary>The quantiles are 19.77 and 20.43, to either side of the leap in the density at twice the limit.</summary>
    [Theory]
    [InlineData(0.95, 0)]
    [InlineData(0.96, 0)]
    [InlineData(0.96, 1)]
    [InlineData(0.95, 2)]
    [InlineData(0.95, 3)]
    [InlineData(0.95, 4)]
    [InlineData(0.96, 4)]
    public void Quantile_BesideAMultipleOfTheLimit_HasItsGradient(double level, int spelling)
    {
        IStochasticModel losses = Model(m =>
        {
            (Real count, Real limit) = (m.Parameter("count", 1.5), m.Parameter("limit", 10));
            return m.RandomSum("claims", Distribution.Poisson(count), claim => spelling switch
            {
                0 => Real.Min(claim.Exponential("size", Rate), limit),
                1 => -Real.Max(Real.Log(claim.Uniform("size", 0, 1)) / Rate, -limit),
                2 => claim.Exponential("size", Rate) is var size ? size - Real.Max(size - limit, 0) : 0,
                3 => claim.Exponential("size", Rate) is var size ? Real.If(size > limit, limit, size) : 0,
                _ => Real.Min(Real.Min(claim.Exponential("first", Rate / 2), claim.Exponential("second", Rate / 2)), limit),
            });
        });
        double[] truth = KnownAnswer.WithGradient(p => Brent.FindRoot(y => Cdf(y, p[0], p[1]) - level, 15, 25, 1e-12), 1.5, 10);

        SensitivityRow row = Quantiles(losses, new(), level)[0];

        double share = spelling < 4 ? 0.02 : 0.08;
        row.Risk.ShouldMatch(truth[0], 0.05);
        row.Gradient["count"].ShouldMatch(truth[1], share * truth[1]);
        row.Gradient["limit"].ShouldMatch(truth[2], share * truth[2]);
    }

    [Fact]
    public void Quantile_OfClaimsOverADeductible_IsThatOfFewerClaims()
    {
        IStochasticModel losses = Model(m =>
        {
            (Real deductible, Real limit) = (m.Parameter("deductible", 5), m.Parameter("limit", 10));
            return m.RandomSum("claims", Distribution.Poisson(4), claim => Real.Min(Real.Max(claim.Exponential("size", Rate) - deductible, 0), limit));
        });
        double[] truth = KnownAnswer.WithGradient(p => Brent.FindRoot(y => Cdf(y, 4 * Math.Exp(-Rate * p[0]), p[1]) - 0.99, 21, 29.9, 1e-12), 5, 10);

        SensitivityRow row = Quantiles(losses, new(), 0.99)[0];

        row.Risk.ShouldMatch(truth[0], 0.1);
        row.Gradient["deductible"].ShouldMatch(truth[1], -0.02 * truth[1]);
        row.Gradient["limit"].ShouldMatch(truth[2], 0.02 * truth[2]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Mean_WithALimitThatIsSeldomReached_MovesWithTheChanceOfReachingIt(int kind)
    {
        double[] limits = [15, 150, 40];
        IStochasticModel losses = Model(m =>
        {
            Real limit = m.Parameter("limit", limits[kind]);
            return kind switch
            {
                0 => Real.Sum(Enumerable.Range(0, 30).Select(i => Real.Min(m.Exponential($"size{i}", 1), limit))),
                1 => m.RandomSum("claims", Distribution.Poisson(5), claim => Real.Min(claim.LogNormal("size", 0, 1), limit)),
                _ => Real.Min(m.RandomSum("claims", Distribution.Poisson(10), claim => claim.Exponential("size", 1)), limit),
            };
        });
        double[] chances =
        [
            30 * Math.Exp(-15),
            5 * RareTails.Tail(Math.Log(150)),
            Enumerable.Range(1, 80).Sum(n => Poisson.PMF(10, n) * SpecialFunctions.GammaUpperRegularized(n, 40)),
        ];

        Risks(losses, new(), RiskMeasure.Mean)[0].Gradient["limit"].ShouldMatch(chances[kind], 0.05 * chances[kind]);
    }

    [Fact]
    public void Mean_OfAFarLayer_MovesWithTheShapeOfItsLaw()
    {
        IStochasticModel losses = Model(m => m.Normal("noise", 0, 1) + Real.Max(m.Gamma("size", m.Parameter("shape", 2), 1) - 12, 0));
        static double Layer(double shape) =>
            (shape * SpecialFunctions.GammaUpperRegularized(shape + 1, 12)) - (12 * SpecialFunctions.GammaUpperRegularized(shape, 12));
        double[] truth = KnownAnswer.WithGradient(p => Layer(p[0]), 2);

        Risks(losses, new(), RiskMeasure.Mean)[0].Gradient["shape"].ShouldMatch(truth[1], 0.02 * truth[1]);
    }

    /// <summary>Past a franchise an exponential claim is the franchise plus a fresh one, and the density leaps at each multiple of it.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Quantile_JustShortOfAMultipleOfAFranchise_HasItsGradient(int seed)
    {
        IStochasticModel losses = Model(m =>
        {
            Real franchise = m.Parameter("franchise", 2);
            return Real.Sum(Enumerable.Range(0, 5).Select(i => m.Exponential($"size{i}", 0.5)).Select(size => Real.If(size > franchise, size, 0)));
        });
        static double Below(double y, double franchise) =>
            Enumerable.Range(0, 6).Sum(k => Binomial.PMF(Math.Exp(-0.5 * franchise), 5, k) * (k == 0 ? 1 : Gamma.CDF(k, 0.5, Math.Max(y - (k * franchise), 0))));
        double level = Below(3.95, 2);
        double[] truth = KnownAnswer.WithGradient(p => Brent.FindRoot(y => Below(y, p[0]) - level, 3, 5, 1e-12), 2);

        Quantiles(losses, new() { Seed = seed }, level)[0].Gradient["franchise"].ShouldMatch(truth[1], 0.02 * Math.Abs(truth[1]));
    }

    [Fact]
    public void Averages_OfANormalWithAFarFloor_MoveWithItsWeight()
    {
        IStochasticModel floored = Model(m => Real.Max(m.Normal("x", 0, 1), m.Parameter("floor", -4.75)));

        SensitivityReport report = Risks(floored, new(), RiskMeasure.Mean, RiskMeasure.Wang(0.5));

        report[0].Gradient["floor"].ShouldMatch(RareTails.Tail(4.75), 0.02 * RareTails.Tail(4.75));
        report[1].Gradient["floor"].ShouldMatch(RareTails.Tail(5.25), 0.03 * RareTails.Tail(5.25));
    }

    /// <summary>With so few claims, a smoothing over the first two looks the quieter, as it never reaches the limit.</summary>
    [Fact]
    public void Mean_OfFewClaimsUnderAFarLimit_MovesWithItOnEverySeed()
    {
        IStochasticModel losses = Model(m =>
        {
            Real limit = m.Parameter("limit", 150);
            return m.RandomSum("claims", Distribution.Poisson(1), claim => Real.Min(claim.LogNormal("size", 0, 1), limit));
        });
        double chance = RareTails.Tail(Math.Log(150));

        Enumerable.Range(0, 8).Should().AllSatisfy(seed =>
            Risks(losses, new() { Seed = seed }, RiskMeasure.Mean)[0].Gradient["limit"].ShouldMatch(chance, 0.1 * chance));
    }

    /// <summary>Of a Poisson sum of capped exponentials. One has the transform g + e^(−(rate + s) · limit) · (1 − g), for an exponential's g.</summary>
    private static double Cdf(double y, double count, double limit)
    {
        static double Erlang(int shape, double x) => x < 0 ? 0 : shape == 0 ? 1 : Gamma.CDF(shape, Rate, x);
        double Given(int n) => Enumerable.Range(0, n + 1).Sum(k => SpecialFunctions.Binomial(n, k) * Math.Exp(-Rate * limit * k)
            * Enumerable.Range(0, k + 1).Sum(j => SpecialFunctions.Binomial(k, j) * Math.Pow(-1, j) * Erlang(n - k + j, y - (k * limit))));
        return Enumerable.Range(0, 25).Sum(n => Poisson.PMF(count, n) * Given(n));
    }
}
