using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Levels at and beside a gap in the output's values: a task of 8 to 14 days, and a risk of 20 more.</summary>
public class GapTests
{
    public static TheoryData<int> Seeds => [0, 1, 2, 3, 4, 5];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Quantile_AtAGap_IsItsLowerEdgeWithBarsOverBoth(int seed)
    {
        SensitivityReport report = Quantiles(Delayed(0.1), Small with { Seed = seed }, 0.9);

        report[0].Risk.Value.Should().BeApproximately(14, 0.3);
        report[0].Risk.Upper.Should().BeGreaterThan(28);
        report[0].Gradient["delay"].Value.Should().BeApproximately(0, 0.05);
        report[0].Gradient["delay"].Upper.Should().BeGreaterThan(1);
        report.Warnings.Should().ContainMatch("*gap*");
        report.Method.Split("For quantiles").Should().HaveCount(2);
    }

    [Fact]
    public void Quantile_AtAGap_ByGlr_Warns()
    {
        IStochasticModel model = Model(m => m.Normal("t", 0, 1) + (20 * m.Bernoulli("b", m.Parameter("p", 0.1))));

        SensitivityReport report = Quantiles(model, By(new GlrMethod(new GlrWeightBuilder("t")) { Centered = true }, 4096), 0.9);

        report.Warnings.Should().Contain(warning => warning.Contains("gap", StringComparison.Ordinal));
        report[0].Risk.StandardError.Should().BeGreaterThan(5);
    }

    [Fact]
    public void Quantile_AtAGapOfAnExactCdf_IsItsLowerEdge()
    {
        IStochasticModel model = Model(m =>
        {
            Real u = m.Uniform("u", 0, 1);
            return u + Real.If(u > m.Parameter("k", 0.9), 20, 0);
        });
        SensitivityReport report = Quantiles(model, Small, 0.9);

        report[0].Risk.Value.Should().BeApproximately(0.9, 1e-8);
        report.Warnings.Should().ContainSingle().Which.Should().Contain("gap");
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Shortfall_AtAGap_CoversBothOneSidedDerivatives(int seed)
    {
        // The tail is the late runs, of mean 92/3. A larger p swaps in 92/3 for 28; a smaller one swaps in 14.
        SensitivityReport report = Risks(Delayed(0.1), Small with { Seed = seed }, RiskMeasure.ExpectedShortfall(0.9));

        report[0].Risk.ShouldMatch(92.0 / 3, 0.03);
        report[0].Gradient["p"].Lower.Should().BeLessThan(80.0 / 3);
        report[0].Gradient["p"].Upper.Should().BeGreaterThan(500.0 / 3);
        report.Warnings.Should().ContainSingle().Which.Should().Contain("abruptly");
    }

    [Fact]
    public void Shortfall_AtTheEdgeOfAnAtom_CoversBothOneSidedDerivatives()
    {
        IStochasticModel model = Model(m => 10 * m.Bernoulli("b", m.Parameter("p", 0.1)));
        Estimate slope = Risks(model, Small, RiskMeasure.ExpectedShortfall(0.9))[0].Gradient["p"];

        slope.Lower.Should().BeLessThan(0);
        slope.Upper.Should().BeGreaterThan(100);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Gradients_BesideAGap_MatchTheMixture(int seed)
    {
        const double P = 0.101;
        IStochasticModel model = Model(m => m.Normal("t", 100, 10) + (500 * m.Bernoulli("b", m.Parameter("p", P))));
        static double Quantile(double p) => 600 + (10 * Z(1 - (0.1 / p)));
        static double Shortfall(double p) => 600 + (100 * p * Pdf(Z(1 - (0.1 / p))));

        SensitivityReport report = Risks(
            model, new() { Seed = seed }, RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9));

        report[0].Risk.ShouldMatch(Quantile(P), 0.15);
        report[0].Gradient["p"].ShouldMatch(Slope(Quantile, P), 150);
        report[1].Gradient["p"].ShouldMatch(Slope(Shortfall, P), 2);
        report.Warnings.Should().BeEmpty();
    }

    private static IStochasticModel Delayed(double p) =>
        Model(m => m.Triangular("t", 8, 10, 14) + (m.Parameter("delay", 20) * m.Bernoulli("b", m.Parameter("p", p))));
}
