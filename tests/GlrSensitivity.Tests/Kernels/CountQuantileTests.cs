using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using MathNet.Numerics;

namespace GlrSensitivity.Tests.Kernels;

public class CountQuantileTests
{
    /// <summary>The walk, the expansion and the exact search each answer some of these, just either side of every step.</summary>
    [Theory]
    [InlineData(true, 30, 0.4)]
    [InlineData(true, 110, 0.5)]
    [InlineData(true, 3300, 0.01)]
    [InlineData(true, 250, 0.85)]
    [InlineData(true, 20, 0.995)]
    [InlineData(true, 20_000, 0.3)]
    [InlineData(false, 0.5, 12)]
    [InlineData(false, 0.3, 40)]
    [InlineData(false, 1e4, 33)]
    [InlineData(false, 80, 90)]
    [InlineData(false, 105, 2000)]
    public void Quantile_BesideEachStep_IsOnTheRightSide(bool binomial, double a, double b)
    {
        double LogMass(int k) => binomial
            ? SpecialFunctions.BinomialLn((int)a, k) + (k * Math.Log(b)) + ((a - k) * Math.Log(1 - b))
            : SpecialFunctions.GammaLn(a + k) - SpecialFunctions.GammaLn(a) - SpecialFunctions.FactorialLn(k)
                + (a * Math.Log(a / (a + b))) + (k * Math.Log(b / (a + b)));
        Kernel kernel = Primitives.Of(binomial ? Op.BinomialQuantile : Op.NegativeBinomialQuantile).Kernel;

        double cdf = 0;
        for (int k = 0; cdf < 1 - 1e-5; k++)
        {
            double mass = Math.Exp(LogMass(k));
            for (double share = 1e-3; cdf + mass > 1e-9 && share < 0.5; share *= 4)
            {
                kernel.AsSampled(cdf + (share * mass), a, b).Should().Be(k);
                kernel.AsSampled(cdf + ((1 - share) * mass), a, b).Should().Be(k);
            }

            cdf += mass;
        }
    }

    [Theory]
    [InlineData(0, 0.3, 0)]
    [InlineData(7, 0, 0)]
    [InlineData(7, 1, 7)]
    [InlineData(7, 1.5, double.NaN)]
    public void Binomial_WithNoSpreadOrNoLaw_IsAConstantOrNaN(double trials, double p, double expected) =>
        CountQuantileOperator<BinomialLaw>.Invoke<ScalarLane>(0.4, trials, p).Value.Should().Be(expected);
}
