using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>Models whose samples look well behaved although an estimator on them is not.</summary>
public class HiddenTroubleTests
{
    /// <summary>Each with the derivative of its mean in that of x, a normal of mean 0.1.</summary>
    private static readonly Dictionary<string, (Func<Real, Real> Output, double Slope)> Steps = new()
    {
        ["big M"] = (x => Real.Min(1e9 * Real.Max(x, 0), 1) + x, 1 + Pdf(0.1)),
        ["narrow spread"] = (x => (Real.Max(x - 0.5, 0) - Real.Max(x - 0.500001, 0)) / 1e-6, Pdf(0.4)),
        ["logistic"] = (x => 1 / (1 + Real.Exp(-1e7 * x)), Pdf(0.1)),
        ["scaled sign"] = (x => 5 * x / Real.Abs(x), 10 * Pdf(0.1)),
    };

    public static TheoryData<string> StepNames => [.. Steps.Keys];

    [Theory]
    [MemberData(nameof(StepNames))]
    public void Step_WrittenWithoutIf_HasTheRightGradient(string name)
    {
        (Func<Real, Real> output, double slope) = Steps[name];
        IStochasticModel model = Model(m => output(m.Normal("x", m.Parameter("mean", 0.1), 1)));

        Risks(model, Small, RiskMeasure.Mean)[0].Gradient["mean"].ShouldMatch(slope, 0.01 * slope);
    }

    [Fact]
    public void Ramp_ThatSamplesFallOn_IsRightWithNoWarning()
    {
        IStochasticModel model = Model(m => Real.Min(10 * Real.Max(m.Normal("x", m.Parameter("mean", 0), 1), 0), 1));
        SensitivityReport report = Risks(model, Small, RiskMeasure.Mean);

        report[0].Gradient["mean"].ShouldMatch(10 * (Phi(0.1) - 0.5), 0.005);
        report.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Sign_AsAQuotient_IsAJump()
    {
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", m.Parameter("mean", 0), 1);
            return x / Real.Abs(x);
        });
        Risks(model, Small, RiskMeasure.Mean)[0].Gradient["mean"].ShouldMatch(2 * Pdf(0), 1e-6);
    }

    [Fact]
    public void Condition_ThatSeldomHolds_CountsInTheMean()
    {
        IStochasticModel model = Model(m =>
            m.Exponential("a", 1) + Real.If(m.Exponential("failure", m.Parameter("rate", 1e-6)) < 1, 1e7, 0));
        SensitivityRow row = Risks(model, Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(1 + (1e7 * (1 - Math.Exp(-1e-6))), 0.01);
        row.Gradient["rate"].ShouldMatch(1e7 * Math.Exp(-1e-6), 1e4);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.3)]
    [InlineData(0.7)]
    [InlineData(1.2)]
    public void Density_OfTwoGammasOfSmallShape_IsThatOfTheirSum(double shape)
    {
        DistributionRow row = Curve(Gammas(shape), new(), 1)[0];
        double density = Gamma.PDF(2 * shape, 1, 1);

        // The density's derivatives are differences here, whose bias is allowed for.
        row.Density.ShouldMatch(density, 0.002);
        row.DensitySlope.ShouldMatch(density * ((2 * shape) - 2), 0.04, truthError: 1e-4);
        row.DensityGradient["shape"].ShouldMatch(-density * SpecialFunctions.DiGamma(2 * shape), 0.2, truthError: 1e-4);
    }

    [Fact]
    public void ConditionalDensity_OfInfiniteVariance_IsPassedOverOrWarnedOf()
    {
        Quantiles(Gammas(0.3), Small, 0.95).PassedOver
            .Should().Contain(reason => reason.Contains("infinite variance", StringComparison.Ordinal));
        Quantiles(Gammas(0.3), By(new ConditionalMethod(new ConditionalSmoother("a"))), 0.95).Warnings
            .Should().Contain(warning => warning.Contains("infinite variance", StringComparison.Ordinal));
    }

    [Fact]
    public void UnboundedDensity_ThatNoSampleReaches_IsStillIntegratedOut()
    {
        IStochasticModel model = Model(m => m.Gamma("a", 0.3, m.Parameter("rate", 1)) * m.Gamma("b", 0.4, 1));

        SensitivityReport report = Quantiles(model, Small, 0.9);

        report.Method.Should().Contain("conditional");
        report[0].Gradient["rate"].Value.Should().BeApproximately(-report[0].Risk.Value, 1e-6);
    }

    [Fact]
    [Trait("Category", "Heavy")]
    public void Drawdown_WhoseCasesShareTheirNodes_EndsTheSearch()
    {
        // With no drift the drawdown is proportional to the volatility.
        IStochasticModel model = Model(m =>
        {
            Real volatility = m.Parameter("volatility", 1);
            Real level = 0;
            Real peak = 0;
            Real worst = 0;
            for (int t = 0; t < 24; t++)
            {
                level += m.Normal($"r{t}", 0, volatility);
                peak = Real.Max(peak, level);
                worst = Real.Max(worst, peak - level);
            }

            return worst;
        });

        SensitivityRow row = Quantiles(model, Small, 0.95)[0];

        row.Gradient["volatility"].ShouldMatch(row.Risk.Value, 0.1, row.Risk.StandardError);
    }

    [Fact]
    public void Simulator_WhoseStepPassesALimit_Warns()
    {
        var simulator = new Simulator(1, [("p", 0.999)], (u, theta) => u[0] < theta[0] ? 0 : 100);

        Risks(simulator, Small, RiskMeasure.Mean).Warnings
            .Should().Contain(warning => warning.Contains("above and below 'p'", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(16)]
    public void Conditions_OnPrincipalComponents_AreNotSolvedForASlightOne(int steps)
    {
        double[] times = [.. Enumerable.Range(1, steps).Select(i => (double)i / steps)];
        IStochasticModel model = Model(m =>
        {
            Real barrier = m.Parameter("b", 0.3);
            return Real.Sum(m.BrownianPath("w", times, PathOrder.PrincipalComponents).Select(w => Real.If(w < barrier, 1, 0)));
        });

        double truth = times.Sum(t => Pdf(0.3 / Math.Sqrt(t)) / Math.Sqrt(t));
        Risks(model, Small, RiskMeasure.Mean)[0].Gradient["b"].ShouldMatch(truth, 0.06);
    }

    [Fact]
    public void Copula_WhoseCdfRoundsToOne_HasAFiniteMean()
    {
        Matrix<double> correlation = Matrix<double>.Build.Dense(2, 2, (i, j) => i == j ? 1 : 0.5);
        IStochasticModel model = Model(m =>
            Real.Sum(m.GaussianCopula("x", correlation,
                Distribution.Poisson(m.Parameter("mean", 3)), Distribution.Exponential(1))));

        SensitivityRow row = Risks(model, Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(4, 0.003);
        row.Gradient["mean"].ShouldMatch(1, 1e-3);
    }

    [Fact]
    public void Kernel_AtLevelsOfVeryDifferentDensity_GivesEachItsOwnBandwidth()
    {
        SensitivityReport report = Quantiles(Gammas(0.2), new(), 0.02, 0.9);

        report[1].Gradient["shape"].ShouldMatch(Slope(shape => Gamma.InvCDF(shape + 0.2, 1, 0.9), 0.2), 0.02);
    }

    [Fact]
    public void Kernel_OnAGridThroughAnAtom_LeavesTheAtomOut()
    {
        IStochasticModel model = Model(m =>
            m.Bernoulli("occurs", m.Parameter("p", 0.5)) * (1 + m.Gamma("a", 0.3, 1) + m.Gamma("b", 0.3, 1)));

        DistributionReport report = Curve(model, new(), 0, 0.05, 2);

        report.Method.Should().Contain("kernel");
        report[0].Cdf.ShouldMatch(0.5, 1e-3);
        report[0].CdfGradient["p"].ShouldMatch(-1, 1e-2, truthError: 1e-4);
        report[1].Density.ShouldMatch(0, 1e-3, truthError: 1e-4);
        report[2].Density.ShouldMatch(0.5 * Gamma.PDF(0.6, 1, 1), 0.005);
    }

    [Fact]
    public void Distortion_OfTheLowerTail_ReachesFarEnoughIntoIt()
    {
        SensitivityReport report = Risks(Model(m => -m.LogNormal("x", 0, m.Parameter("sigma", 1))), new(), RiskMeasure.Wang(-2));

        report[0].Risk.ShouldMatch(-Math.Exp(2.5), 0.01);
        report[0].Gradient["sigma"].ShouldMatch(-3 * Math.Exp(2.5), 0.03);
        report.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Distortion_WhereAllScramblesCountAlike_KeepsAnErrorBar()
    {
        // 8,192 · 0.0011 is 9.01, so nearly every replicate has 9 losses.
        IStochasticModel model = Model(m => 10 * m.Bernoulli("x", m.Parameter("p", 0.0011)));
        SensitivityRow row = Risks(model, new(), RiskMeasure.ProportionalHazard(0.5))[0];

        row.Risk.ShouldMatch(10 * Math.Sqrt(0.0011), 0.003);
        row.Gradient["p"].ShouldMatch(5 / Math.Sqrt(0.0011), 1.5);
    }

    private static IStochasticModel Gammas(double shape) =>
        Model(m => m.Gamma("a", m.Parameter("shape", shape), 1) + m.Gamma("b", shape, 1));
}
