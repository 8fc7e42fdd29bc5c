using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>
/// The papers' other examples, against closed forms and independent conditional Monte Carlo runs of 2^19 points or more.
/// </summary>
public class ExampleTests
{
    [Theory]
    [InlineData(1.0, 1, 0.30815282, 0.11266185, -0.59132468, -0.15351212)]
    [InlineData(1.0, 10, 0.86052127, 0.026060036, -0.46213706, 0.058278327)]
    [InlineData(0.5, 1, 0.54653489, 0.23271946, -0.9203488, -0.14788884)]
    [InlineData(0.5, 5, 0.96322501, 0.027817804, -0.28793844, 0.16091759)]
    public void Estimate_Queue_MatchesToSecondOrder(
        double sigma, double z, double cdf, double density, double cdfSlope, double densitySlope)
    {
        DistributionRow row = Curve(Models.Queue(sigma), Small with { SampleSize = 4096 }, z)[0];

        row.Cdf.ShouldMatch(cdf, 0.002, 5e-5);
        row.Density.ShouldMatch(density, 0.03 * density, 4e-5);
        row.CdfGradient["theta"].ShouldMatch(cdfSlope, 0.02, 4e-4);
        row.DensityGradient["theta"].ShouldMatch(densitySlope, 0.02, 3e-4);
    }

    [Fact]
    public void Estimate_QueueByGlr_MatchesToSecondOrder()
    {
        DistributionRow row = Curve(Models.Queue(0.5), By(new GlrMethod(new GlrWeightBuilder("s9")), 8192), 1)[0];

        row.Density.ShouldMatch(0.23271946, 0.01, 4e-5);
        row.CdfGradient["theta"].ShouldMatch(-0.9203488, 0.03, 3e-4);
        row.DensityGradient["theta"].ShouldMatch(-0.14788884, 0.15, 3e-4);
    }

    [Fact]
    public void Estimate_BarrierOptionWithJumps_Matches()
    {
        DistributionReport report = Curve(Models.BarrierOption, Small with { SampleSize = 4096 }, 2, 15);

        report[0].Cdf.ShouldMatch(0.99928789, 5e-5, 1.1e-6);
        report[0].Density.ShouldMatch(4.8523499e-5, 3e-6, 7.3e-8);
        report[0].CdfGradient["S0"].ShouldMatch(2.494856e-6, 4e-7, 6.9e-9);
        report[1].Density.ShouldMatch(3.6290133e-5, 3e-6, 6.4e-8);
        report[1].CdfGradient["S0"].ShouldMatch(5.8039737e-7, 1e-7, 1.6e-9);
    }

    [Fact]
    public void Estimate_NineAssets_MatchesTheClosedForms()
    {
        double[] theta = [1, 2, 4, 1, 2, 1, 2, 2, 4];
        double[] sigma = [1, 2, 4, 8, 8, 9, 10, 11, 12];
        double spread = Math.Sqrt(theta.Zip(sigma, (t, s) => t * t * s * s).Sum());
        SensitivityReport report = Risks(
            Models.NineAssets, Small, RiskMeasure.Quantile(0.95), RiskMeasure.ExpectedShortfall(0.95));

        foreach ((SensitivityRow row, double factor) in report.Zip([Z(0.95), Pdf(Z(0.95)) / 0.05]))
        {
            row.Risk.ShouldMatch(spread * factor, 0.05);
            row.Gradient.Keys.Should().Equal(Enumerable.Range(1, 9).Select(i => $"theta{i}"));
            for (int i = 0; i < 9; i++)
            {
                row.Gradient[$"theta{i + 1}"].ShouldMatch(theta[i] * sigma[i] * sigma[i] / spread * factor, 0.05);
            }
        }
    }

    [Fact]
    public void Estimate_EuropeanCall_MatchesTheClosedForm()
    {
        foreach (SensitivityRow row in Quantiles(Models.EuropeanCall, Small, 0.7, 0.8, 0.9))
        {
            row.Gradient["S0"].ShouldMatch(Math.Exp(-0.025 + (0.3 * Z(row.Measure.Level!.Value))), 1e-6);
        }
    }

    [Theory]
    [InlineData(0.1, 0.781440386304, 0.135121278045, 6.483469, -0.96312388)]
    [InlineData(0.9, 3.032963476736, 1.216091502409, 14.017592, -1.3412935)]
    [InlineData(0.99, 4.345547223839, 1.848470629436, 25.680807, -1.1579388)]
    public void Estimate_Shortfall_MatchesOnTheToyAndTheNetwork(
        double level, double toy, double toySlope, double network, double networkSlope)
    {
        SensitivityRow first = Risks(Models.Toy, Small, RiskMeasure.ExpectedShortfall(level))[0];
        SensitivityRow second = Risks(Models.Network, Small with { SampleSize = 8192 }, RiskMeasure.ExpectedShortfall(level))[0];

        first.Risk.ShouldMatch(toy, 0.002);
        first.Gradient["theta"].ShouldMatch(toySlope, 0.003);
        second.Risk.ShouldMatch(network, 0.01 * network, 0.001);
        second.Gradient["lambda1"].ShouldMatch(networkSlope, 0.03, 0.0014);
    }

    [Fact]
    public void Estimate_NetworkInAllParameters_GivesEachFromOneCall()
    {
        SensitivityRow row = Quantiles(Models.NetworkInAllParameters, Small, 0.9)[0];

        row.Risk.ShouldMatch(10.070461, 0.01, 1.4e-5);
        row.Gradient.Should().HaveCount(6);
        double[] truths = [-1.3767152, -0.4705056, -1.039455, 1.6471205, 2.5603838, 2.9762811];
        foreach ((Estimate slope, double truth) in row.Gradient.Values.Zip(truths))
        {
            slope.ShouldMatch(truth, 0.03, 2e-4);
        }
    }
}
