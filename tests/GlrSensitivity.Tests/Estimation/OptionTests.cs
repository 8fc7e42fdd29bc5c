using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Tests.Known;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

public class OptionTests
{
    [Fact]
    public void Method_NotTheLibrarys_RunsTheDefaultAndSaysSo()
    {
        SensitivityReport foreign = Quantiles(Models.Toy, By(new HomeMade()), 0.9), automatic = Quantiles(Models.Toy, Small, 0.9);

        foreign.Entries().Should().Equal(automatic.Entries());
        foreign.Warnings.Should().ContainSingle().Which.Should().ContainAll(nameof(HomeMade), nameof(AutomaticMethod), nameof(IWeightBuilder));
        automatic.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void IncludeDensityDerivatives_Off_LeavesOutThoseAlone()
    {
        DistributionReport with = Curve(RareTails.TwoModes, Small, -4);
        DistributionReport without = new DistributionEstimator(Small) { IncludeDensityDerivatives = false }.Estimate(RareTails.TwoModes, [-4]);

        (without[0].Cdf, without[0].Density).Should().Be((with[0].Cdf, with[0].Density));
        without[0].CdfGradient.Should().Equal(with[0].CdfGradient);
        with.Method.Should().Contain("the density's derivatives");
        without.ToString().Should().NotContain("the density's derivatives");
        Refused<InvalidOperationException>(() => without[0].DensitySlope, nameof(DistributionEstimator.IncludeDensityDerivatives));
        Refused<InvalidOperationException>(() => without[0].DensityGradient, nameof(DistributionEstimator.IncludeDensityDerivatives));
    }

    private sealed class HomeMade : IDerivativeMethod;
}
