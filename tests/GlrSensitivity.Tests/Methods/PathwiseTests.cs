using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

public class PathwiseTests
{
    private static readonly double Truth = Z(0.8) / Math.Sqrt(2);

    [Fact]
    public void Ipa_DerivativeIsAFunctionOfTheOutput_IsUnbatched()
    {
        SensitivityReport report = Quantiles(Models.EuropeanCall, By(new IpaMethod()), 0.9);

        report[0].Gradient["S0"].ShouldMatch(1.4325634612367697, 0.001);
        report.Method.Should().Contain("unbatched");
        report.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(null, 0.2)]
    [InlineData(512, 0.05)]
    public void Ipa_Otherwise_AveragesBatches(int? batches, double largestError)
    {
        EstimatorOptions options = By(new IpaMethod(batches), 4096) with { Points = new PseudoRandom() };
        SensitivityReport report = Quantiles(Models.LinearGaussian, options, 0.8);

        report[0].Gradient["theta"].ShouldMatch(Truth, largestError);
        report.Method.Should().Contain("batches");
    }

    [Fact]
    public void Ipa_UnbatchedWhereInconsistent_SaysSoWithAWideErrorBar()
    {
        SensitivityReport report = Quantiles(Models.LinearGaussian, By(new IpaMethod(1)), 0.8);

        report.Warnings.Should().ContainMatch("*not consistent*");
        report[0].Gradient["theta"].StandardError
            .Should().BeGreaterThan(0.25, "the derivative given the output has a deviation of 0.71");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-9)]
    public void Kernel_AtAnyScale_IsCloseAndWarnsOfBias(double scale)
    {
        SensitivityReport report = Quantiles(Model(m => scale * Models.LinearGaussian.Simulate(m)), By(new KernelMethod()), 0.8);

        // A Gaussian kernel of width h adds h² to the variance of 2, which shrinks the gradient by 1 + h² / 2.
        double width = 1.06 * Math.Pow(32 * 1024, -0.2);
        report[0].Gradient["theta"].ShouldMatch(scale * Truth / (1 + Math.Pow(width, 2)), 0.005 * scale);
        report.Warnings.Should().ContainMatch("*kernel*biased*");
    }

    [Fact]
    public void Kernel_GivenBandwidth_HasTheBiasOfThatWidth() =>
        Quantiles(Models.LinearGaussian, By(new KernelMethod(1)), 0.8)[0].Gradient["theta"].ShouldMatch(Truth / 1.5, 0.003);

    [Fact]
    public void Conditional_SmoothQuantile_BeatsTheOrderStatistic()
    {
        SensitivityRow Run(bool smooth)
        {
            var method = new ConditionalMethod(new ConditionalSmoother("x2")) { SmoothQuantile = smooth };
            return Quantiles(Models.Toy, By(method), 0.9)[0];
        }

        Run(true).Risk.ShouldMatch(2.349962573444, Run(false).Risk.StandardError / 5);
        Run(false).Gradient["theta"].ShouldMatch(0.887592626672, 0.005);
    }

    [Fact]
    public void Distribution_ByEachMethod_MatchesToSecondOrder()
    {
        static double Density(double z, double theta) => Pdf(z / Math.Sqrt(1 + (theta * theta))) / Math.Sqrt(1 + (theta * theta));
        IDerivativeMethod[] methods =
        [
            new AutomaticMethod(),
            new ConditionalMethod(new ConditionalSmoother("eta")),
            new GlrMethod(new GlrWeightBuilder("eta")),
            new GlrMethod(new GlrWeightBuilder("eta"), new ConditionalSmoother("zeta")),
        ];

        double[] points = [.. Enumerable.Range(-4, 10).Select(k => k / 2.0)];
        foreach (DistributionRow row in methods.SelectMany(method => Curve(Models.LinearGaussian, By(method), points)))
        {
            row.Cdf.ShouldMatch(Phi(row.Point / Math.Sqrt(2)), 0.002);
            row.Density.ShouldMatch(Density(row.Point, 1), 0.002);
            row.DensitySlope.ShouldMatch(Slope(z => Density(z, 1), row.Point), 0.005, 1e-9);
            row.DensityGradient["theta"].ShouldMatch(Slope(theta => Density(row.Point, theta), 1), 0.01, 1e-9);
        }
    }
}
