using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Rare events that yes-or-no inputs decide together, and others that no shift of the inputs reaches.</summary>
[Trait("Category", "Heavy")]
public class SwitchTests
{
    [Fact]
    public void FaultTree_WithCutSetsOfThreeSizes_CountsEach()
    {
        IStochasticModel tree = Model(m => Real.Max(
            m.Bernoulli("a", m.Parameter("p", 1e-3)) * m.Bernoulli("b", 2e-3) * m.Bernoulli("c", 0.01),
            m.Bernoulli("d", 1e-4) * m.Bernoulli("e", 3e-4),
            m.Bernoulli("f", 1e-8)));

        foreach (SensitivityRow row in Risks(tree, new(), RiskMeasure.ProbabilityAbove(0.5), RiskMeasure.Mean))
        {
            row.Risk.ShouldMatch(6e-8, 6e-10);
            row.Gradient["p"].ShouldMatch(2e-5, 6e-7);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void EventTree_WhoseCostLiesBehindTwoSwitches_HasItsMean(int seed)
    {
        IStochasticModel tree = Model(m =>
            (m.Bernoulli("start", m.Parameter("p", 1e-3)) * ((m.Bernoulli("breach", 1e-3) * m.LogNormal("damage", 14, 1)) + m.Exponential("repair", 0.01)))
            + (1e7 * m.Bernoulli("quake", 1e-7)));
        double perStart = (1e-3 * Math.Exp(14.5)) + 100;

        SensitivityRow row = Risks(tree, new() { Seed = seed }, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch((1e-3 * perStart) + 1, 0.06);
        row.Gradient["p"].ShouldMatch(perStart, 100);
    }

    [Fact]
    public void RiskRegister_FarOut_MatchesTheBinomialSeries()
    {
        IStochasticModel register = Model(m =>
        {
            Real p = m.Parameter("p", 0.03);
            return Real.Sum(Enumerable.Range(0, 30).Select(i => m.Bernoulli($"occurs{i}", p) * m.Exponential($"cost{i}", 1)));
        });
        static double Beyond(double p) => Enumerable.Range(1, 30).Sum(k => Binomial.PMF(p, 30, k) * (1 - Gamma.CDF(k, 1, 12)));

        SensitivityRow row = Risks(register, new(), RiskMeasure.ProbabilityAbove(12))[0];

        row.Risk.ShouldMatch(Beyond(0.03), 0.02 * Beyond(0.03));
        row.Gradient["p"].ShouldMatch(Slope(Beyond, 0.03), 0.05 * Slope(Beyond, 0.03));
    }

    /// <summary>The factor alone cannot bring about so many defaults. Given it their count is binomial, however a default is written.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void WeaklyDependentDefaults_FarOut_MatchTheBinomialMixture(int spelling)
    {
        IStochasticModel book = Model(m =>
        {
            (Real barrier, Real factor) = (m.Parameter("barrier", 2.5), 0.2 * m.Normal("factor", 0, 1));
            return Real.Sum(Enumerable.Range(0, 40).Select(i => spelling switch
            {
                0 => Real.If(factor + m.Normal($"own{i}", 0, 1) > barrier, 1, 0),
                1 => Real.If(m.Normal($"own{i}", barrier, 1) > factor, 0, 1),
                _ => m.Bernoulli($"own{i}", Real.NormalCdf(factor - barrier)),
            }));
        });
        static double Given(double chance) => Enumerable.Range(10, 31).Sum(k => Binomial.PMF(chance, 40, k));
        static double Beyond(double barrier) => Enumerable.Range(-100, 201).Sum(k => 0.1 * Normal.PDF(0, 1, 0.1 * k) * Given(Normal.CDF(0, 1, (0.02 * k) - barrier)));

        SensitivityRow row = Risks(book, new(), RiskMeasure.ProbabilityAbove(9.5))[0];

        row.Risk.ShouldMatch(Beyond(2.5), 0.02 * Beyond(2.5));
        row.Gradient["barrier"].ShouldMatch(Slope(Beyond, 2.5), -0.03 * Slope(Beyond, 2.5));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void NoDefaultAmongMany_IsAsRareAsTheProductOfTheirChances(double loading)
    {
        IStochasticModel book = Model(m =>
        {
            Real barrier = m.Parameter("barrier", -0.5) + (loading == 0 ? 0 : loading * m.Normal("factor", 0, 1));
            return Real.Sum(Enumerable.Range(0, 50).Select(i => Real.If(m.Normal($"own{i}", 0, 1) < barrier, 1, 0)));
        });
        double None(double barrier) => Enumerable.Range(-100, 201).Sum(k => 0.1 * Pdf(0.1 * k) * Math.Pow(Phi(-barrier - (loading * 0.1 * k)), 50));

        Risks(book, new(), RiskMeasure.ProbabilityBelow(0.5))[0].Risk.ShouldMatch(None(-0.5), 0.03 * None(-0.5));
    }

    /// <summary>The chance barely moves the tail, so the check wants a step that would take it below zero. The truth is a gamma series given the factor.</summary>
    [Fact]
    public void LargeNameThatSeldomDefaults_MovesTheTailWithItsChance()
    {
        IStochasticModel book = Model(m =>
        {
            (Real chance, Real factor) = (m.Parameter("chance", 1e-6), m.Normal("factor", 0, 1));
            Real Loss(int i, double correlation, Real probability) => Real.If(
                (Math.Sqrt(correlation) * factor) + (Math.Sqrt(1 - correlation) * m.Normal($"own{i}", 0, 1)) < Real.NormalQuantile(probability),
                m.Gamma($"loss{i}", 4, 8),
                0);
            return (100 * Loss(0, 0.05, chance)) + Real.Sum(Enumerable.Range(1, 99).Select(i => Loss(i, 0.2, 0.01)));
        });
        foreach (int seed in Enumerable.Range(0, 2))
        {
            SensitivityReport report = Risks(book, new() { Seed = seed }, RiskMeasure.Quantile(0.999), RiskMeasure.ExpectedShortfall(0.999));

            report[0].Gradient["chance"].ShouldMatch(1800.467, 90);
            report[1].Gradient["chance"].ShouldMatch(43282.65, 400);
        }
    }

    [Fact]
    public void NearMiss_InASmallBall_IsChiSquared()
    {
        IStochasticModel distance = Model(m => Real.Sqrt(Real.Sum(Enumerable.Range(0, 3).Select(i => Real.Pow(m.Normal($"x{i}", 0, 1), 2)))));

        Risks(distance, new(), RiskMeasure.ProbabilityBelow(0.01))[0].Risk.ShouldMatch(ChiSquared.CDF(3, 1e-4), 3e-9);
    }

    [Fact]
    public void ParallelSystem_OfMirroredModes_HasEveryRegion()
    {
        IStochasticModel system = Model(m => Real.Min([.. Enumerable.Range(0, 3).Select(i => Real.Abs(m.Normal($"a{i}", 0, 1) + m.Normal($"b{i}", 0, 1)))]));
        double truth = Math.Pow(2 * Phi(-4.5 / Math.Sqrt(2)), 3);

        Risks(system, new(), RiskMeasure.ProbabilityAbove(4.5))[0].Risk.ShouldMatch(truth, 0.02 * truth);
    }
}
