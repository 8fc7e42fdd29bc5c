using System.Globalization;
using System.Text.RegularExpressions;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

public class ReportTests
{
    [Fact]
    public void Method_Automatic_SaysWhatRanAndWhyOthersDidNot()
    {
        SensitivityReport report = Quantiles(Models.Network, Small, 0.5);

        report.Method.Should().MatchRegex("integrating out 'y[1-6]'");
        report.PassedOver.Should().NotBeEmpty().And.AllSatisfy(reason => reason.Should().MatchRegex("'y[1-6]'.*: .+"));
        report.Warnings.Should().BeEmpty();
        report.ToleranceReached.Should().BeNull();
        report.SampleCount.Should().Be(32 * 1024);
    }

    [Fact]
    public void Method_Named_NamesItsInputs() =>
        Quantiles(Models.Network, By(new GlrMethod(new UniformGlrWeightBuilder("y1", "y2"), new ConditionalSmoother("y6"))), 0.5)
            .Method.Should().Contain("uniform GLR on 'y1', 'y2'").And.Contain("integrating out 'y6'");

    [Fact]
    public void Warnings_DensityLostInNoise_SaysSo()
    {
        IStochasticModel model = Model(m => m.LogNormal("x", m.Parameter("mu", 0), 4) + m.Normal("noise", 0, 1));

        Quantiles(model, By(new GlrMethod(new GlrWeightBuilder("x"))) with { Points = new PseudoRandom() }, 0.9)
            .Warnings.Should().ContainMatch("*density cannot be told from zero*");
    }

    [Fact]
    public void Warnings_HeavyTailedWeights_SaySo()
    {
        IStochasticModel model = Model(m => m.LogNormal("x", m.Parameter("mu", 0), 2));
        int Warned(IStochasticModel source) => Enumerable.Range(0, 40).Count(seed =>
            Quantiles(source, By(new GlrMethod(new GlrWeightBuilder("x"))) with { Seed = seed }, 0.1)
                .Warnings.Any(warning => warning.Contains("heavy-tailed")));

        // Whether a run meets its dominant samples is itself a matter of chance.
        Warned(model).Should().BeGreaterThan(20);
        Warned(Model(m => m.Normal("x", m.Parameter("mu", 0), 2))).Should().Be(0);
    }

    [Fact]
    public void Mean_DecidedByWhatNoPlainSampleMeets_IsRight()
    {
        Risks(Model(m => m.Exponential("x", 1) + (1e9 * m.Bernoulli("ruin", 1e-7))), Small, RiskMeasure.Mean)[0].Risk.ShouldMatch(101, 2);
        Risks(Model(m => Real.Max(m.Normal("x", 0, 1) - 7, 0)), Small, RiskMeasure.Mean)[0].Risk.ShouldMatch(Pdf(7) - (7 * Phi(-7)), 1e-15);
    }

    [Fact]
    public void Warnings_ShortfallOfInfiniteVariance_SaySo()
    {
        Risks(Model(m => m.Pareto("x", m.Parameter("scale", 1), 1.2)), By(new IpaMethod()), RiskMeasure.ExpectedShortfall(0.9))
            .Warnings.Should().ContainMatch("*error bar may be too small*");
    }

    [Fact]
    public void Warnings_DensityAtAnAtom_SaysSo() =>
        Curve(Models.EuropeanCall, Small, 0, 10).Warnings.Should().ContainMatch("At z = 0:*atom*");

    [Fact]
    public void ToString_InAnyCulture_ShowsTheTableTheMethodAndTheWarnings()
    {
        SensitivityReport report = Quantiles(Models.EuropeanCall, Small, 0.3, 0.9);
        string invariant = report.ToString();
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("")
            {
                NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
            };
            Quantiles(Models.EuropeanCall, Small, 0.3, 0.9).ToString().Should().Be(invariant);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        invariant.Should().ContainAll("quantile 0.9", "S0", "1.43256", report.Method, report.Warnings[0]);
    }
}
