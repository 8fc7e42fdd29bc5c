using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Gradients of the means of payoffs that jump.</summary>
public class GreekTests
{
    [Theory]
    [InlineData("automatic", 1e-4)]
    [InlineData("GLR", 0.01)]
    [InlineData("conditional", 1e-4)]
    public void Mean_Digital_HasTheBlackScholesGreeks(string method, double relativeError)
    {
        static double Price(double spot, double sigma) => Phi((Math.Log(spot / 105) / sigma) - (sigma / 2));
        IStochasticModel digital = Model(m =>
        {
            Real spot = m.Parameter("spot", 100), sigma = m.Parameter("sigma", 0.2);
            return Real.If(spot * m.LogNormal("x", -sigma * sigma / 2, sigma) > 105, 1, 0);
        });
        SensitivityRow row = Risks(digital, By(Method(method), 2048), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(Price(100, 0.2), 0.001);
        row.Gradient["spot"].ShouldMatch(Slope(spot => Price(spot, 0.2), 100), 0.02 * relativeError, 1e-9);
        row.Gradient["sigma"].ShouldMatch(Slope(sigma => Price(100, sigma), 0.2), 0.3 * relativeError, 1e-8);
    }

    [Theory]
    [InlineData("automatic")]
    [InlineData("GLR")]
    [InlineData("conditional")]
    public void Mean_UpAndOutCallWatchedTwice_MatchesQuadrature(string method)
    {
        static double Price(double spot, double barrier) => MathNet.Numerics.Integrate.GaussLegendre(
            z =>
            {
                double first = spot * Math.Exp(0.2 * z);
                double low = Math.Log(100 / first) / 0.2;
                double high = Math.Log(barrier / first) / 0.2;
                return Pdf(z) * ((first * Math.Exp(0.02) * (Phi(high - 0.2) - Phi(low - 0.2))) - (100 * (Phi(high) - Phi(low))));
            },
            -9,
            Math.Log(barrier / spot) / 0.2,
            128);
        IStochasticModel option = Model(m =>
        {
            Real first = m.Parameter("spot", 110) * m.LogNormal("x", 0, 0.2);
            Real last = first * m.LogNormal("later", 0, 0.2);
            return Real.If(Real.Max(first, last) < m.Parameter("barrier", 130), Real.Max(last - 100, 0), 0);
        });
        IDerivativeMethod chosen = method == "GLR" ? new GlrMethod(new GlrWeightBuilder("x", "later")) : Method(method);
        SensitivityRow row = Risks(option, By(chosen, 4096), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(Price(110, 130), 0.02);
        row.Gradient["spot"].ShouldMatch(Slope(spot => Price(spot, 130), 110), 0.002, 1e-8);
        row.Gradient["barrier"].ShouldMatch(Slope(barrier => Price(110, barrier), 130), 0.002, 1e-8);
    }

    private static IDerivativeMethod Method(string name) => name switch
    {
        "GLR" => new GlrMethod(new GlrWeightBuilder("x")),
        "conditional" => new ConditionalMethod(new ConditionalSmoother("x")),
        _ => new AutomaticMethod(),
    };
}
