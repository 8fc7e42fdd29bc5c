using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

/// <summary>Parameters that put samples exactly on a kink. The derivative is that for a rising parameter.</summary>
public class TieTests
{
    private static readonly double AboveTwo = 1 - (5 * Math.Exp(-2));

    private static readonly Dictionary<string, (Func<ModelBuilder, Real, Real> Output, double At, double Slope)> Means = new()
    {
        ["parts of a number"] = ((m, t) => Real.Max(t, 0) + Real.Min(t, 0) + m.Exponential("e", 1), 0, 1),
        ["newsvendor"] = (Newsvendor, 2, 2 - (4 * AboveTwo)),
        ["newsvendor, turned"] = (NewsvendorTurned, 2, 2 - (4 * AboveTwo)),
        ["newsvendor, by If"] = (NewsvendorByIf, 2, 2 - (4 * AboveTwo)),
        ["retained and ceded"] = (RetainedAndCeded, 2, 0),
        ["gain less loss"] = (GainLessLoss, 0, 2),
        ["size of a new position"] = ((m, w) => Real.Abs(w * m.Normal("x", 0, 1)), 0, Math.Sqrt(2 / Math.PI)),
        ["no deductible"] = ((m, d) => Real.Max((m.Bernoulli("b", 0.3) * m.LogNormal("x", 0, 1)) - d, 0), 0, -0.3),
        ["distance from a count"] = ((m, d) => Real.Abs(m.Bernoulli("b", 0.3) - d), 0, 0.4),
        ["a tie behind a tie"] = ((m, t) => Real.Max(0, Real.Max(0, t)) + m.Exponential("e", 1), 0, 1),
    };

    public static TheoryData<string> Names => [.. Means.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Mean_OnAKink_HasTheRightHandDerivative(string name)
    {
        (Func<ModelBuilder, Real, Real> output, double at, double slope) = Means[name];

        IStochasticModel model = Model(m =>
            output(m, m.Parameter("theta", at)) + (m.Parameter("other", 1) * m.Uniform("u", 0, 1)));
        SensitivityReport report = Risks(model, Small, RiskMeasure.Mean);

        report[0].Gradient["theta"].ShouldMatch(slope, 1e-3);
        report.Warnings.Should().ContainSingle().Which.Should().Contain("tie").And.Contain("'theta'").And.NotContain("'other'");
    }

    [Fact]
    public void Quantile_WhereTwoKinksCancel_HasTheTrueDerivative()
    {
        IStochasticModel model = Model(m =>
        {
            Real t = m.Parameter("t", 0);
            return Real.Max(t, 0) + Real.Min(t, 0) + m.Exponential("e", 1);
        });

        Quantiles(model, Small, 0.9)[0].Gradient["t"].ShouldMatch(1, 1e-8);
    }

    [Fact]
    public void Conditions_ThatShareABoundary_GiveTheGradientOfOneSide()
    {
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", 0, 1);
            return Real.If(x > m.Parameter("a", 0.5), 1, Real.If(x < m.Parameter("b", 0.5), 2, 10));
        });

        SensitivityReport report = Risks(model, Small, RiskMeasure.Mean);

        // With a above b the jumps are 9 and −8; with a below b, they are 1 and 0.
        (Math.Round(report[0].Gradient["a"].Value / Pdf(0.5), 4), Math.Round(report[0].Gradient["b"].Value / Pdf(0.5), 4))
            .Should().Match<(double, double)>(
                jumps => jumps.Equals(ValueTuple.Create(9.0, -8.0)) || jumps.Equals(ValueTuple.Create(1.0, 0.0)));
        report.Warnings.Should().ContainSingle().Which.Should().ContainAll("share a boundary", "'a', 'b'");
    }

    [Fact]
    public void Tie_ThatNoParameterBreaks_GivesNoWarning()
    {
        IStochasticModel model = Model(m =>
        {
            Real a = m.Exponential("a", m.Parameter("rate", 1));
            return Real.Max(a, a + (m.Bernoulli("b", 0.5) * 2));
        });

        Risks(model, Small, RiskMeasure.Mean).Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Limit_AtTheStartOfAnExponential_HasTheRightHandDerivative()
    {
        IStochasticModel model = Model(m =>
            m.Normal("z", 0, 1) + Real.If(m.Exponential("life", 2) < m.Parameter("warranty", 0), 5, 0));

        Risks(model, Small, RiskMeasure.Mean)[0].Gradient["warranty"].ShouldMatch(10, 1e-6);
    }

    [Fact]
    public void Shortfall_OnAnAtomThatAParameterSplits_Warns()
    {
        IStochasticModel model = Model(m => (10 * m.Bernoulli("b", 0.2)) + (m.Parameter("w", 0) * m.LogNormal("x", 0, 1)));

        Risks(model, Small, RiskMeasure.ExpectedShortfall(0.9)).Warnings
            .Should().ContainSingle().Which.Should().ContainAll("'w'", "kink");
    }

    private static Real Newsvendor(ModelBuilder m, Real q)
    {
        Real d = m.Poisson("d", 2);
        return (3 * q) - (5 * Real.Min(q, d)) - Real.Max(q - d, 0);
    }

    private static Real NewsvendorTurned(ModelBuilder m, Real q)
    {
        Real d = m.Poisson("d", 2);
        return (3 * q) - (5 * Real.Min(d, q)) - Real.Max(0, q - d);
    }

    private static Real NewsvendorByIf(ModelBuilder m, Real q)
    {
        Real d = m.Poisson("d", 2);
        return (3 * q) - (5 * Real.Min(d, q)) - Real.If(q > d, q - d, 0);
    }

    private static Real RetainedAndCeded(ModelBuilder m, Real r)
    {
        Real x = Real.Min(m.Exponential("x", 0.5), 2);
        return Real.Min(x, r) + Real.Max(x - r, 0);
    }

    private static Real GainLessLoss(ModelBuilder m, Real w)
    {
        Real x = w * m.Normal("x", 2, 1);
        return Real.Max(x, 0) - Real.Max(-x, 0);
    }
}
