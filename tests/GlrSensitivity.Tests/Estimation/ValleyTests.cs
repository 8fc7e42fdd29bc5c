using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Levels at which the density changes much within the quantile's own error, although there is no gap.</summary>
public class ValleyTests
{
    public static TheoryData<int> Seeds => [0, 1, 2, 3, 4, 5, 6, 7];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Quantile_BetweenTwoModes_CoversTheTruth(int seed)
    {
        const double Chance = 0.0196;
        IStochasticModel model = Model(m =>
        {
            Real p = m.Parameter("p", Chance);
            return Real.Sum(Enumerable.Range(0, 8).Select(i => 10 * m.Bernoulli($"default{i}", p))) + m.Normal("z", 0, 1.5);
        });
        static double Cdf(double y, double p) => Enumerable.Range(0, 9).Sum(k => Binomial.PMF(p, 8, k) * Phi((y - (10 * k)) / 1.5));
        static double Quantile(double p) => Bisection.FindRoot(y => Cdf(y, p) - 0.99, 0, 80);

        SensitivityReport report = Quantiles(model, new() { Seed = seed }, 0.99);

        report[0].Risk.ShouldMatch(Quantile(Chance), 3);
        report[0].Gradient["p"].ShouldMatch(Slope(Quantile, Chance), 3e4);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Quantile_JustInsideOrOutsideAnAtom_CoversTheRightSide(int seed)
    {
        double edge = Gamma.InvCDF(3, 1, 0.99);
        foreach (double deductible in new[] { edge - 0.002, edge + 0.002 })
        {
            IStochasticModel model = Model(m =>
            {
                Real loss = m.Exponential("a", 1) + m.Exponential("b", 1) + m.Exponential("c", 1);
                return Real.Max(loss - m.Parameter("deductible", deductible), 0);
            });

            SensitivityRow row = Quantiles(model, new() { Seed = seed }, 0.99)[0];

            row.Risk.Value.Should().BeInRange(0, 0.02);
            row.Risk.ShouldMatch(Math.Max(edge - deductible, 0), 0.02);
            row.Gradient["deductible"].ShouldMatch(deductible < edge ? -1 : 0, 1);
        }
    }

    [Fact]
    public void Quantile_WithALagOfZero_HasTheDerivativeOfARisingLag()
    {
        IStochasticModel model = Model(m =>
        {
            Real first = m.Triangular("first", 8, 10, 14);
            return Real.Max(first, first + m.Parameter("lag", 0)) + m.Triangular("second", 1, 2, 4);
        });

        Quantiles(model, Small, 0.9)[0].Gradient["lag"].ShouldMatch(1, 1e-3);
    }

    [Fact]
    public void Mean_OfACappedHeavyTail_DoesNotWarnOfInfiniteVariance()
    {
        SensitivityReport report = Risks(Model(m => Real.Min(m.Pareto("x", 1, 1.5), 100)), new(), RiskMeasure.Mean);

        report[0].Risk.ShouldMatch(3 - (2 / Math.Sqrt(100)), 1e-3);
        report.Warnings.Should().BeEmpty();
    }
}
