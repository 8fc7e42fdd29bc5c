using GlrSensitivity.Estimation;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class ExactModelTests
{
    public static TheoryData<string> Names => [.. ExactModels.All.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Quantile_AtDefaultSettings_IsRightAndPrecise(string name)
    {
        ExactModel exact = ExactModels.All.Single(model => model.Name == name);

        SensitivityReport report = new QuantileSensitivityEstimator().Estimate(exact.Model, [exact.Level]);

        ShouldMatch(report[0].Risk, exact.Quantile(exact.Theta), 1e-6);
        foreach ((Estimate slope, double truth) in report[0].Gradient.Values.Zip(exact.Gradient(exact.Quantile)))
        {
            ShouldMatch(slope, truth, 1e-6);
            slope.StandardError.Should().BeLessThanOrEqualTo(0.03 * Math.Abs(truth));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Distribution_NearTheQuantile_IsRightToSecondOrder(string name)
    {
        ExactModel exact = ExactModels.All.Single(model => model.Name == name);
        double y = exact.Quantile(exact.Theta) - 0.07;

        DistributionReport report = new DistributionEstimator(new() { SampleSize = 1024 }).Estimate(exact.Model, [y]);

        ShouldMatch(report[0].Cdf, exact.Cdf(y, exact.Theta), 1e-6);
        ShouldMatch(report[0].Density, exact.Density(y, exact.Theta), 1e-6);
        report[0].Cdf.StandardError.Should().BeLessThan(0.003);
        double[] cdfGradient = exact.Gradient(theta => exact.Cdf(y, theta));

        // Where one input is left, the outermost of 1,024 strata skews an error of this size.
        Assert.All(report[0].CdfGradient.Values.Zip(cdfGradient), pair => ShouldMatch(pair.First, pair.Second, 1e-3));
        double[] densityGradient = exact.Gradient(theta => exact.Density(y, theta), 1e-3);
        Assert.All(report[0].DensityGradient.Values.Zip(densityGradient), pair => ShouldMatch(pair.First, pair.Second, 1e-4));
    }

    [Theory]
    [InlineData("gamma")]
    [InlineData("pert")]
    [InlineData("series system")]
    [InlineData("threshold that moves")]
    [InlineData("one boundary written twice")]
    [InlineData("penalty on a maximum")]
    [InlineData("compound Poisson")]
    [InlineData("call above its atom")]
    [InlineData("newsvendor")]
    [InlineData("sum of squares")]
    public void ExpectedShortfall_AgainstTheIntegralOfTheCdf_IsRight(string name)
    {
        ExactModel exact = ExactModels.All.Single(model => model.Name == name);
        double q = exact.Quantile(exact.Theta);
        double Shortfall(double[] theta) =>
            q + (ExactModel.Integral(y => 1 - exact.Cdf(y, theta), q, q + 120, 600) / (1 - exact.Level));

        var estimator = new RiskSensitivityEstimator(new() { SampleSize = 2048 });
        SensitivityRow row = estimator.Estimate(exact.Model, [RiskMeasure.ExpectedShortfall(exact.Level)])[0];

        var pairs = row.Gradient.Values.Zip(exact.Gradient(Shortfall)).Append((row.Risk, Shortfall(exact.Theta)));
        foreach ((Estimate estimate, double truth) in pairs)
        {
            ShouldMatch(estimate, truth, 1e-4);
            estimate.StandardError.Should().BeLessThan(0.03 * Math.Abs(truth));
        }
    }

    /// <summary>The slack is the oracle's own error, from its quadrature and differences.</summary>
    private static void ShouldMatch(Estimate estimate, double truth, double slack) =>
        estimate.Value.Should().BeApproximately(truth, (5 * estimate.StandardError) + (slack * (Math.Abs(truth) + 0.05)));
}
