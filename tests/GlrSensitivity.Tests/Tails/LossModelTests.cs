using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Estimation;
using GlrSensitivity.Tests.Known;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Tails;

/// <summary>Compound sums, a credit book and a stopped walk, against tools/tail_truth.py.</summary>
public class LossModelTests
{
    [Theory]
    [InlineData("0.01 exponential claims, quantile")]
    [InlineData("0.01 exponential claims, shortfall")]
    [InlineData("0.01 lognormal claims, quantile")]
    [InlineData("0.01 lognormal claims, shortfall")]
    [InlineData("40 exponential claims, quantile")]
    [InlineData("40 exponential claims, shortfall")]
    [InlineData("40 lognormal claims, quantile")]
    [InlineData("40 lognormal claims, shortfall")]
    public void RandomSum_FarInTheTail_MatchesTheFft(string name) =>
        CompoundSums.Short.Single(known => known.Name == name).ShouldBeFound(new(), 0.01, 0.03);

    /// <summary>A Poisson count whose events each happen with some chance is a Poisson count of a smaller mean.</summary>
    [Fact]
    public void RandomSum_OfClaimsThatMayNotHappen_IsThatOfFewerClaims()
    {
        KnownAnswer known = CompoundSums.Short.Single(known => known.Name == "40 lognormal claims, quantile");
        IStochasticModel thinned = Model(m =>
        {
            (Real mean, Real sigma) = (m.Parameter("mean", 40), m.Parameter("sigma", 2));
            return m.RandomSum("events", Distribution.Poisson(2 * mean), one => one.Bernoulli("hits", 0.5) * one.LogNormal("size", -1, sigma) * Math.E);
        });

        (known with { Model = thinned }).ShouldBeFound(new(), 0.001, 0.03);
    }

    [Theory]
    [InlineData(8, true)]
    [InlineData(30, false)]
    public void Estimate_LoopOverACount_WarnsIfItsBoundCutsTheCount(int bound, bool cuts)
    {
        IStochasticModel model = Model(m =>
        {
            Real count = m.Poisson("n", m.Parameter("mean", 4));
            return Real.Sum(Enumerable.Range(0, bound).Select(i => Real.If(count > i, m.Exponential($"x{i}", 1), 0)));
        });

        // A Poisson count of mean 4 exceeds 8 with probability 0.0214.
        Quantiles(model, Small, 0.9).Warnings.Should().HaveCount(cuts ? 1 : 0)
            .And.NotContain(warning => !(warning.Contains("at most 8 terms") && warning.Contains("'n'") && warning.Contains("0.02")));
    }

    [Fact]
    public void Gradient_InTheExposuresOfABook_GivesContributionsThatAddUp()
    {
        double[] exposures = [.. Enumerable.Range(0, 20).Select(i => i < 10 ? 1.0 : 3.0)];
        IStochasticModel book = Model(m =>
        {
            Real economy = m.Normal("economy", 0, 1);
            return Real.Sum(exposures.Select((exposure, i) => Real.If(
                (0.5 * economy) + (Math.Sqrt(0.75) * m.Normal($"own{i}", 0, 1)) < Z(0.02),
                m.Parameter($"e{i}", exposure) * m.Normal($"severity{i}", 0.5, 0.15),
                0)));
        });
        double[][] truths = [[7.68257388, 0.1286999937, 0.213185798], [9.110514738, 0.1563352906, 0.2515720609]];

        SensitivityReport report = Risks(book, new(), RiskMeasure.Quantile(0.999), RiskMeasure.ExpectedShortfall(0.999));

        foreach ((SensitivityRow row, double[] truth) in report.Zip(truths))
        {
            row.Risk.ShouldMatch(truth[0], 0.005 * truth[0]);
            row.Gradient.Values.Zip(exposures, (slope, exposure) => exposure * slope.Value).Sum().Should().BeApproximately(row.Risk.Value, 1e-7);
            Enumerable.Range(0, 20).Should().AllSatisfy(i => row.Gradient[$"e{i}"].ShouldMatch(truth[1 + (i / 10)], 0.01));
        }
    }

    [Fact]
    public void Estimate_OfAWalkWithAStopLoss_MatchesQuadrature()
    {
        IStochasticModel walk = Model(m =>
        {
            (Real drift, Real stop, Real gain) = (m.Parameter("drift", 0.1), m.Parameter("stop", 3), 0);
            for (int day = 0; day < 30; day++)
            {
                gain = Real.If(gain > -stop, gain + m.Normal($"x{day}", drift, 1), gain);
            }

            return gain;
        });

        new KnownAnswer("mean", walk, RiskMeasure.Mean, [2.383048296, 26.56164192, 0.2922717305], 1e-7).ShouldBeFound(new(), 0.01, 0.05);
        new KnownAnswer("quantile", walk, RiskMeasure.Quantile(0.9), [9.943433093, 30.55921268, 0.09827577013], 1e-7).ShouldBeFound(new(), 0.01, 0.1);
    }
}
