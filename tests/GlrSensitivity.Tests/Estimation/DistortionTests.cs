using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

public class DistortionTests
{
    private static readonly EstimatorOptions Larger = Small with { SampleSize = 4096 };

    [Theory]
    [InlineData(10)]
    [InlineData(0)]
    [InlineData(-10)]
    public void Wang_NormalOfEitherSign_IsTheMeanPlusLambdaDeviations(double mean)
    {
        IStochasticModel model = Model(m => m.Normal("x", m.Parameter("mean", mean), m.Parameter("sd", 2)));
        SensitivityReport report = Risks(model, Larger, RiskMeasure.Wang(0.7), RiskMeasure.Wang(-0.4));

        foreach ((SensitivityRow row, double lambda) in report.Zip([0.7, -0.4]))
        {
            row.Risk.ShouldMatch(mean + (2 * lambda), 0.005);
            row.Gradient["mean"].ShouldMatch(1, 0.001);
            row.Gradient["sd"].ShouldMatch(lambda, 0.003);
        }
    }

    [Fact]
    public void ProportionalHazard_Exponential_DividesTheRate()
    {
        IStochasticModel model = Model(m => m.Exponential("x", m.Parameter("rate", 2)) - 3);
        SensitivityRow row = Risks(model, Larger, RiskMeasure.ProportionalHazard(0.8))[0];

        row.Risk.ShouldMatch((1 / 1.6) - 3, 0.002);
        row.Gradient["rate"].ShouldMatch(-1 / 3.2, 0.001);
    }

    [Fact]
    public void ProportionalHazard_WeightBeyondTheSample_IsInTheErrorBar()
    {
        SensitivityReport report = Risks(Model(m => m.Pareto("x", 1, 1.5)), Larger, RiskMeasure.ProportionalHazard(0.8));

        report[0].Risk.ShouldMatch(6, 3);
        report.Warnings.Should().ContainMatch("*biased toward the middle*");
    }

    [Fact]
    public void Distortion_DualPower_IsTheMeanOfTheLargerOfTwo()
    {
        RiskMeasure dualPower = RiskMeasure.Distortion(s => 1 - ((1 - s) * (1 - s)), "dual power");
        SensitivityRow row = Risks(Models.LinearGaussian, Larger, dualPower)[0];

        row.Risk.ShouldMatch(Math.Sqrt(2 / Math.PI), 0.002);
        row.Gradient["theta"].ShouldMatch(1 / Math.Sqrt(2 * Math.PI), 0.002);
        row.Measure.ToString().Should().Be("dual power");
    }

    [Fact]
    public void ProportionalHazard_TwoValues_DistortsTheProbability()
    {
        IStochasticModel model = Model(m => (m.Parameter("loss", 5) * m.Bernoulli("b", m.Parameter("p", 0.3))) - 2);
        SensitivityRow row = Risks(model, Larger, RiskMeasure.ProportionalHazard(0.5))[0];

        row.Risk.ShouldMatch((5 * Math.Sqrt(0.3)) - 2, 0.002);
        row.Gradient["loss"].ShouldMatch(Math.Sqrt(0.3), 0.001);
        row.Gradient["p"].ShouldMatch(2.5 / Math.Sqrt(0.3), 0.02);
    }

    [Fact]
    public void Estimate_JumpThatMoves_MatchesTheClosedForms()
    {
        // Uniform on (−1, 0), plus 2 above k: each measure is the uniform's plus 2 ω(1 − k).
        IStochasticModel model = Model(m =>
        {
            Real u = m.Uniform("u", 0, 1);
            return u - 1 + Real.If(u > m.Parameter("k", 0.7), 2, 0);
        });
        SensitivityReport report = Risks(
            model, Larger, RiskMeasure.Distortion(s => s * (2 - s)), RiskMeasure.ExpectedShortfall(0.5), RiskMeasure.Mean);

        double[] risks = [(-1.0 / 3) + (2 * 0.51), -0.25 + 1.2, 0.1];
        foreach ((SensitivityRow row, double risk, double slope) in report.Zip(risks, [-2.8, -4, -2]))
        {
            row.Risk.ShouldMatch(risk, 0.002);
            row.Gradient["k"].ShouldMatch(slope, 0.02);
        }
    }

    [Fact]
    public void Estimate_ByGlr_NeedsNoDensity()
    {
        EstimatorOptions options = By(new GlrMethod(new GlrWeightBuilder("eta")), 4096);
        SensitivityReport report = Risks(
            Models.LinearGaussian, options, RiskMeasure.ExpectedShortfall(0.9), RiskMeasure.Wang(0.5));

        report[0].Gradient["theta"].ShouldMatch(Pdf(Z(0.9)) / 0.1 / Math.Sqrt(2), 0.01);
        report[1].Gradient["theta"].ShouldMatch(0.5 / Math.Sqrt(2), 0.01);
    }

    [Fact]
    public void SumOfRatios_Quantile_IsTheGlrRatio()
    {
        EstimatorOptions options = By(new GlrMethod(new GlrWeightBuilder("eta")));
        var estimator = new RiskSensitivityEstimator(options) { SumOfRatios = true };
        Estimate sum = estimator.Estimate(Models.LinearGaussian, [RiskMeasure.Quantile(0.7)])[0].Gradient["theta"];

        sum.Value.Should().BeApproximately(Quantiles(Models.LinearGaussian, options, 0.7)[0].Gradient["theta"].Value, 1e-9);
        sum.ShouldMatch(Z(0.7) / Math.Sqrt(2), 0.01);
    }

    [Fact]
    public void SumOfRatios_DistortionThatSparesTheTails_MatchesAndWarns()
    {
        var estimator = new RiskSensitivityEstimator(By(new GlrMethod(new GlrWeightBuilder("eta")))) { SumOfRatios = true };
        RiskMeasure measure = RiskMeasure.Distortion(s => Math.Clamp((s - 0.1) / 0.4, 0, 1));
        SensitivityReport report = estimator.Estimate(Models.LinearGaussian, [measure]);
        double meanScore = (Pdf(0) - Pdf(Z(0.9))) / 0.4;

        report[0].Risk.ShouldMatch(Math.Sqrt(2) * meanScore, 0.005);
        report[0].Gradient["theta"].ShouldMatch(meanScore / Math.Sqrt(2), 0.01);
        report.Warnings.Should().ContainMatch("*heavy-tailed*");
    }

    [Fact]
    public void SumOfRatios_WithoutGlr_IsRefused() =>
        Refused<ModelException>(
            () => new RiskSensitivityEstimator { SumOfRatios = true }.Estimate(Models.Toy, [RiskMeasure.Mean]),
            "SumOfRatios", "GlrMethod");

    [Fact]
    public void Distortion_Invalid_SaysWhichRuleItBreaks()
    {
        Refused<ArgumentException>(() => RiskMeasure.Distortion(s => 1 - s), "be 0");
        Refused<ArgumentException>(() => RiskMeasure.Distortion(s => s / 2), "be 1");
        Refused<ArgumentException>(() => RiskMeasure.Distortion(s => s + Math.Sin(2 * Math.PI * s)), "never decrease");
        Refused<ArgumentException>(() => RiskMeasure.Distortion(s => s > 0.3 ? 1 : 0), "jump");
        Refused<ArgumentException>(() => RiskMeasure.ProportionalHazard(-1), "-1", "positive");
        Refused<ArgumentException>(() => RiskMeasure.Wang(double.NaN), "NaN", "finite");
    }
}
