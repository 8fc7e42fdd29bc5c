using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class FallbackTests
{
    [Fact]
    public void Quantile_BumpNarrowerThanTheScan_IsNotSteppedOver()
    {
        static double Output(double x, double height) => x + (height * Math.Exp(-Math.Pow((x - 0.05) / 0.03, 2)));
        double[] grid = [.. Enumerable.Range(0, 400_000).Select(k => Normal.InvCDF(0, 1, (k + 0.5) / 400_000))];
        double Quantile(double height) => grid.Select(x => Output(x, height)).Order().ElementAt(260_000);
        IStochasticModel model = StochasticModel.Define(m =>
        {
            Real x = m.Normal("x", 0, 1);
            return x + (m.Parameter("a", 0.5) * Real.Exp(-Real.Pow((x - 0.05) / 0.03, 2)));
        });

        SensitivityReport report = new QuantileSensitivityEstimator().Estimate(model, [0.65]);

        report[0].Risk.Value.Should().BeApproximately(Quantile(0.5), 5e-4);
        report[0].Gradient["a"].Value.Should().BeApproximately((Quantile(0.51) - Quantile(0.49)) / 0.02, 5e-3);
    }

    [Fact]
    public void Quantile_OfVeryManySmallAtoms_MovesWithTheirProbabilities()
    {
        IStochasticModel model = StochasticModel.Define(m =>
        {
            Real p = m.Parameter("p", 0.2);
            return Real.Sum(Enumerable.Range(0, 40).Select(k => m.Bernoulli($"d{k}", p) * Math.Sqrt(k + 2)));
        });

        SensitivityReport report = new QuantileSensitivityEstimator().Estimate(model, [0.9]);

        DifferenceOracle.Disagreements(model, report).Should().BeEmpty();
        report[0].Gradient["p"].StandardError.Should().BeLessThan(0.03 * report[0].Gradient["p"].Value);
    }

    [Fact]
    public void Quantile_OfAPerfectHedge_SaysThatItHasNoGradient()
    {
        IStochasticModel model = StochasticModel.Define(m =>
        {
            Real x = m.Normal("x", 0, 1);
            return (m.Parameter("holding", 1) * x) - x;
        });

        FluentActions.Invoking(() => new QuantileSensitivityEstimator().Estimate(model, [0.9]))
            .Should().Throw<EstimationException>().WithMessage("*is 0*'holding'*no gradient*");
    }

    /// <summary>By quadrature, the option's mean has the delta −2.59785e-5; nearly all samples pay nothing.</summary>
    [Fact]
    public void Shortfall_WhoseGradientRestsOnRareSamples_Covers()
    {
        Estimate[] slopes = [.. Enumerable.Range(0, 16).Select(seed =>
            new RiskSensitivityEstimator(new() { SampleSize = 1024, Seed = seed })
                .Estimate(Models.BarrierOption, [RiskMeasure.ExpectedShortfall(0.5)])[0].Gradient["S0"])];

        slopes.Count(slope => slope.Lower <= -5.1957e-5 && -5.1957e-5 <= slope.Upper).Should().BeGreaterThanOrEqualTo(12);
        slopes.Average(slope => slope.StandardError).Should().BeLessThan(3e-5);
    }
}
