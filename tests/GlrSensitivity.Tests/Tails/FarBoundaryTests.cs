using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Known;
using MathNet.Numerics.LinearAlgebra;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Tails;

/// <summary>Numbers that come from far out, or from a very small region.</summary>
[Trait("Category", "Heavy")]
public class FarBoundaryTests
{
    [Theory]
    [InlineData(3, 17)]
    [InlineData(3, 19)]
    [InlineData(300, 408)]
    public void ProbabilityAbove_OfACountInACopula_MovesWithItsMean(double mean, int most)
    {
        Matrix<double> correlation = Matrix<double>.Build.DenseOfArray(new[,] { { 1, 0.6 }, { 0.6, 1 } });
        IStochasticModel counts = Model(m =>
        {
            Real[] both = m.GaussianCopula("x", correlation, Distribution.Poisson(m.Parameter("mean", mean)), Distribution.Bernoulli(m.Parameter("chance", 0.05)));
            return both[0] + (0.25 * both[1]);
        });
        double slope = MathNet.Numerics.Distributions.Poisson.PMF(mean, most);

        SensitivityRow row = Risks(counts, new(), RiskMeasure.ProbabilityAbove(most + 0.5))[0];

        row.Gradient["mean"].ShouldMatch(slope, 0.05 * slope);
    }

    [Theory]
    [InlineData(1e-7, false)]
    [InlineData(1e-9, false)]
    [InlineData(1e-10, true)]
    public void Mean_WithTwoRareTestsOfOneUniform_MovesWithEach(double chance, bool below)
    {
        IStochasticModel losses = Model(m =>
        {
            Real u = m.Uniform("u", 0, 1), factor = m.Parameter("factor", 1), size = m.Exponential("size", 1);
            Real Hit(Real p) => Real.If(below ? u < p : u > 1 - p, size, 0);
            return Hit(factor * chance) + Hit(3 * factor * chance);
        });

        Risks(losses, new(), RiskMeasure.Mean)[0].Gradient["factor"].ShouldMatch(4 * chance, 0.1 * chance);
    }

    [Theory]
    [InlineData(3, 4)]
    [InlineData(12, -5)]
    [InlineData(100, 3)]
    public void Mean_OfAnExponentialOfManyInputs_IsTheLogNormals(int inputs, double spread)
    {
        IStochasticModel utility = Model(m => -Real.Exp(
            m.Parameter("spread", spread) / Math.Sqrt(inputs) * Real.Sum(Enumerable.Range(0, inputs).Select(i => m.Normal($"x{i}", 0, 1)))));
        double size = Math.Exp(spread * spread / 2);

        SensitivityRow row = Risks(utility, new(), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(-size, 0.01 * size);
        row.Gradient["spread"].ShouldMatch(-spread * size, 0.01 * Math.Abs(spread) * size);
    }

    /// <summary>So small a disc has its area times the density at its centre.</summary>
    [Fact]
    public void ProbabilityBelow_InATinyDisc_HasAnHonestGradientOnEverySeed()
    {
        IStochasticModel miss = Model(m => Real.Sqrt(Real.Pow(m.Normal("x", m.Parameter("aim", 2), 1), 2) + Real.Pow(m.Normal("y", 0, 1), 2)));
        double chance = 1e-6 * Math.Exp(-2) / 2;

        Enumerable.Range(0, 8).Should().AllSatisfy(seed =>
            Risks(miss, new() { Seed = seed }, RiskMeasure.ProbabilityBelow(0.001))[0].Gradient["aim"].ShouldMatch(-2 * chance, 10 * chance));
    }
}
