using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using GlrSensitivity.Tests.Estimation;
using GlrSensitivity.Tests.Known;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Tails;

public class RareTailTests
{
    public static TheoryData<string> Names => [.. RareTails.All.Select(known => known.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Estimate_AtDefaultSettings_IsWithinOneAndThreePercent(string name) =>
        RareTails.All.Single(known => known.Name == name).ShouldBeFound(new(), 0.01, 0.03);

    /// <summary>The closed forms that the other tests lean on, against SciPy.</summary>
    [Fact]
    public void RareTails_ClosedForms_AreSciPys() => RareTails.All.Select(known => known.Truth[0]).Take(4)
        .Should().Equal([1.403057e-11, 1.664010e-10, 1.139970e-8, 18.913546], (ours, theirs) => Math.Abs((ours / theirs) - 1) < 1e-6);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    [InlineData(51)]
    [InlineData(61)]
    [InlineData(168)]
    [InlineData(207)]
    [InlineData(306)]
    [InlineData(403)]
    [InlineData(470)]
    public void ProbabilityAbove_OnARandomSystem_IsRight(int seed) => RandomSystem.Draw(seed).ShouldBeFound(new(), 0.05, 0.25);

    /// <summary>One derivative is under a millionth of the probability, so the check's step in it finds nothing to move.</summary>
    [Fact]
    public void ProbabilityAbove_WithAParameterOfAlmostNoEffect_IsNotRefuted() => RandomSystem.Draw(124).ShouldBeFound(new() { Seed = 124 }, 0.05, 1);

    [Theory]
    [InlineData(true, 3, 4)]
    [InlineData(false, 3, 4)]
    [InlineData(true, 5, 6)]
    public void ProbabilityBelow_OfLivesInSeriesAndParallel_KeepsItsRelativePrecision(bool stringsInParallel, int count, int each)
    {
        IStochasticModel system = Model(m =>
        {
            Real rate = m.Parameter("rate", 1e-4);
            IEnumerable<IEnumerable<Real>> lives = Enumerable.Range(0, count).Select(g => Enumerable.Range(0, each).Select(k => m.Exponential($"life{g}.{k}", rate)));
            return stringsInParallel ? Real.Max(lives.Select(group => Real.Min(group))) : Real.Min(lives.Select(group => Real.Max(group)));
        });
        static double Fails(double rate) => -MathNet.Numerics.SpecialFunctions.Expm1(-rate);
        double[] truth = KnownAnswer.WithGradient(
            p => stringsInParallel ? Math.Pow(Fails(each * p[0]), count) : Enumerable.Repeat(Math.Pow(Fails(p[0]), each), count).Aggregate(RareTails.Either), 1e-4);

        SensitivityRow row = Risks(system, new(), RiskMeasure.ProbabilityBelow(1))[0];

        row.Risk.ShouldMatch(truth[0], 1e-8 * truth[0], 1e-9 * truth[0]);
        row.Gradient["rate"].ShouldMatch(truth[1], 1e-8 * truth[1], 1e-6 * truth[1]);
    }

    /// <summary>The logarithm is undefined with a probability of 1e-12, where a few shifted samples go.</summary>
    [Fact]
    public void ProbabilityBelow_OfAModelUndefinedFarPastTheEvent_IsAnswered()
    {
        IStochasticModel model = Model(m => Real.Log(m.Normal("strength", m.Parameter("mean", 7), 1)));
        foreach (int seed in Enumerable.Range(0, 4))
        {
            SensitivityRow row = Risks(model, new() { Seed = seed }, RiskMeasure.ProbabilityBelow(Math.Log(2.7)))[0];

            row.Risk.ShouldMatch(RareTails.Tail(4.3), 1e-9, 1e-13);
        }
    }

    [Fact]
    public void Estimate_SeveralLevelsInBothTails_AreAllPrecise()
    {
        double[] levels = [1 - 1e-9, 1e-4, 0.5, 1e-9, 1 - 1e-4];
        double[] atRateOne = [.. levels.Select(level => RareTails.GammaQuantile(8, level)), RareTails.GammaShortfall(8, 1 - 1e-7)];

        SensitivityReport report = Risks(
            RareTails.EightExponentials, new(), [.. levels.Select(RiskMeasure.Quantile), RiskMeasure.ExpectedShortfall(1 - 1e-7)]);

        foreach ((SensitivityRow row, double truth) in report.Zip(atRateOne))
        {
            row.Risk.ShouldMatch(truth / 2, 1e-3 * truth);
            row.Gradient["rate"].ShouldMatch(-truth / 4, 1e-3 * truth);
        }

        report.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Probability_WithAWideInterval_StaysWithinZeroAndOne()
    {
        EstimatorOptions rough = Small with { SampleSize = 64, Replicates = 2, Points = new PseudoRandom(), Confidence = 0.99999 };

        SensitivityReport report = Risks(RareTails.EightExponentials, rough, RiskMeasure.ProbabilityAbove(5), RiskMeasure.ProbabilityBelow(5));
        Estimate[] probabilities = [report[0].Risk, report[1].Risk, Curve(RareTails.EightExponentials, rough, 5)[0].Cdf];

        probabilities.Should().OnlyContain(p => p.Lower == 0 && p.Upper == 1 && p.Value > 0 && p.Value < 1);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(-100)]
    public void Probability_BeyondReach_IsABoundAndSaysSo(double threshold)
    {
        RiskMeasure measure = threshold > 0 ? RiskMeasure.ProbabilityAbove(threshold) : RiskMeasure.ProbabilityBelow(threshold);

        SensitivityReport report = Risks(RareTails.TwoNormals, new(), measure);

        report[0].Risk.Lower.Should().Be(0);
        report[0].Risk.Upper.Should().BePositive().And.BeLessThan(1e-10);
        report.Entries().Should().OnlyContain(entry => entry.StandardError > 0);
        report.Warnings.Should().ContainMatch("*only known to be under*");
    }

    [Fact]
    public void Regions_OfTwoModes_HaveTheirSharesAndDesignPoints()
    {
        double share = RareTails.Tail(4.3) / (RareTails.Tail(4.3) + RareTails.Tail(4.5));

        SensitivityReport report = Risks(RareTails.TwoModes, new(), RiskMeasure.ProbabilityAbove(0));

        report.Regions.Should().HaveCount(2).And.OnlyContain(region => region.IsUpper && region.Threshold == 0);
        ShouldBe(report.Regions[0], share, wind: 10, snow: 0.6 * 4.3, crowd: 0.8 * 4.3);
        ShouldBe(report.Regions[1], 1 - share, wind: 19, snow: 0, crowd: 0);
        report.ToString().Should().ContainAll("in 2 regions", "'wind' = 19");

        static void ShouldBe(TailRegion region, double share, double wind, double snow, double crowd)
        {
            region.Share.Should().BeApproximately(share, 0.04);
            region.MostLikelyPoint.Keys.Should().Equal("wind", "snow", "crowd");
            region.MostLikelyPoint.Values.Should().Equal([wind, snow, crowd], (found, truth) => Math.Abs(found - truth) < 0.05);
        }
    }

    [Fact]
    public void Regions_InTheBulk_AreNone() => Quantiles(RareTails.TwoModes, Small, 0.5).Regions.Should().BeEmpty();

    [Fact]
    public void Estimate_OfARareTail_HasTheSameBitsOnAnyThreads()
    {
        IStochasticModel model = RandomSystem.Draw(3).Model;
        SensitivityReport On(int threads) =>
            Risks(model, new() { MaxDegreeOfParallelism = threads }, RiskMeasure.ProbabilityAbove(0), RiskMeasure.Quantile(1 - 1e-7));

        SensitivityReport alone = On(1);

        alone.Method.Should().Contain("importance sampling");
        foreach (SensitivityReport report in new[] { On(2), On(7) })
        {
            report.Entries().Should().Equal(alone.Entries());
            report.ToString().Should().Be(alone.ToString());
        }
    }
}
