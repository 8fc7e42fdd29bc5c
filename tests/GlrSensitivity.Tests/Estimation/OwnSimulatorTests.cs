using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>η + θ·ζ at θ = 1, simulated without a model.</summary>
public class OwnSimulatorTests
{
    private static readonly RiskMeasure[] Measures =
        [RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9), RiskMeasure.Wang(0.5), RiskMeasure.Mean];
    private static readonly double[] Factors = [Z(0.9), Pdf(Z(0.9)) / 0.1, 0.5, 0];

    [Theory]
    [InlineData("pathwise", ErrorMethod.Linearization)]
    [InlineData("pathwise", ErrorMethod.Sectioning)]
    [InlineData("weighted", ErrorMethod.Linearization)]
    [InlineData("weighted", ErrorMethod.Batching)]
    [InlineData("delegate", ErrorMethod.Linearization)]
    public void Estimate_EveryMeasure_MatchesTheClosedForm(string kind, ErrorMethod errors)
    {
        SensitivityReport report = Risks(Source(kind), Small with { Errors = errors }, Measures);
        foreach ((SensitivityRow row, double factor) in report.Zip(Factors))
        {
            row.Risk.ShouldMatch(factor * Math.Sqrt(2), 0.02);
            row.Gradient["theta"].ShouldMatch(factor / Math.Sqrt(2), 0.07);
        }
    }

    [Theory]
    [InlineData("pathwise")]
    [InlineData("weighted")]
    [InlineData("delegate")]
    public void Estimate_Distribution_MatchesTheClosedForm(string kind)
    {
        DistributionRow row = Curve(Source(kind), Small, Math.Sqrt(2))[0];

        row.Cdf.ShouldMatch(Phi(1), 0.003);
        row.Density.ShouldMatch(Pdf(1) / Math.Sqrt(2), 0.006);
        row.CdfGradient["theta"].ShouldMatch(-Pdf(1) / 2, 0.01);
    }

    [Fact]
    public void Samples_NotFiniteOrMismatched_NameTheFirstFault()
    {
        Refused<ArgumentException>(() => Samples.Pathwise([1, 2, double.NaN, double.NaN]), "outputs[2]", "NaN");
        Refused<ArgumentException>(() => Samples.Weighted([1, 2], [0, double.NaN]), "densityWeights[1]");
        Refused<ArgumentException>(() => Samples.Pathwise([1, 2]).WithParameter("a", [double.NaN, 0]), "values[0]", "'a'");
        Refused<ArgumentException>(() => Samples.Pathwise([1, 2]).WithParameter("a", [1]), "must be 2");
        Refused<ArgumentException>(() => Samples.Pathwise([1]).WithParameter("a", [1]).WithParameter("a", [1]), "'a'", "twice");
        Refused<ArgumentException>(() => Samples.Pathwise([]), "at least one");
    }

    [Fact]
    public void Simulator_WithAStep_TakesThatForwardDifferenceAndWarns()
    {
        var simulator = new Simulator(1, [("a", 3)], (u, p) => u[0] + (p[0] * p[0]));
        SensitivityReport report = Risks(simulator, By(new FiniteDifferenceMethod(0.5)), RiskMeasure.Mean);

        report[0].Gradient["a"].Value.Should().BeApproximately(6.5, 1e-9);
        report.Warnings.Should().ContainMatch("*biased*");
    }

    [Fact]
    public void Simulator_Misused_SaysWhy()
    {
        Refused<EstimationException>(
            () => Quantiles(new Simulator(1, [("a", 3)], (u, _) => Math.Log(u[0] - 0.5)), Small, 0.5),
            "NaN", "uniforms");
        Refused<ModelException>(
            () => Quantiles(Source("delegate"), By(new KernelMethod()), 0.5),
            "KernelMethod", "FiniteDifferenceMethod");
        Refused<ModelException>(() => Quantiles(Source("weighted"), By(new IpaMethod()), 0.5), "IpaMethod", "Leave Method out");
    }

    private static IStochasticModel Source(string kind)
    {
        var random = new Random(1);
        double[] Normals() => [.. Enumerable.Range(0, 1 << 15).Select(_ => Z(random.NextDouble()))];
        double[] eta = Normals();
        double[] zeta = Normals();
        double[] y = [.. eta.Zip(zeta, (a, b) => a + b)];
        return kind switch
        {
            "pathwise" => Samples.Pathwise(y).WithParameter("theta", zeta),
            "weighted" => Samples.Weighted(y, [.. eta.Select(a => -a)])
                .WithParameter("theta", [.. eta.Zip(zeta, (a, b) => a * b)]),
            _ => new Simulator(2, [("theta", 1)], (u, p) => Z(u[0]) + (p[0] * Z(u[1]))),
        };
    }
}
