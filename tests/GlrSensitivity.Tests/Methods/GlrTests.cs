using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using MathNet.Numerics.Distributions;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

public class GlrTests
{
    public static TheoryData<string, Distribution, Func<double, double>, bool> Laws => new()
    {
        { "uniform", Distribution.Uniform(1, 3), u => 1 + (2 * u), true },
        { "exponential", Distribution.Exponential(2), u => Exponential.InvCDF(2, u), true },
        { "Pareto", Distribution.Pareto(1, 3), u => Pareto.InvCDF(1, 3, u), true },
        { "gamma of shape 1", Distribution.Gamma(1, 2), u => Exponential.InvCDF(2, u), true },
        { "beta with one flat end", Distribution.Beta(1, 4), u => 1 - Math.Pow(1 - u, 0.25), true },
        { "Weibull of shape 1", Distribution.Weibull(1, 2), u => Exponential.InvCDF(0.5, u), true },
        { "normal", Distribution.Normal(1, 2), u => 1 + (2 * Z(u)), false },
        { "lognormal", Distribution.LogNormal(0, 0.5), u => Math.Exp(0.5 * Z(u)), false },
        { "gamma", Distribution.Gamma(4, 2), u => Gamma.InvCDF(4, 2, u), false },
        { "beta", Distribution.Beta(4, 5), u => Beta.InvCDF(4, 5, u), false },
        { "Weibull", Distribution.Weibull(4, 2), u => 2 * Math.Pow(-Math.Log(1 - u), 0.25), false },
        { "Student", Distribution.StudentT(0, 1, 2), u => ((2 * u) - 1) / Math.Sqrt(2 * u * (1 - u)), false },
        { "triangular", Distribution.Triangular(0, 1, 3), u => Triangular.InvCDF(0, 3, 1, u), false },
        { "PERT", Distribution.Pert(0, 1, 2), u => 2 * Beta.InvCDF(3, 3, u), false },
    };

    [Theory]
    [MemberData(nameof(Laws))]
    public void UniformGlr_OnEachLaw_TakesTheBoundaryLimits(
        string name, Distribution law, Func<double, double> quantile, bool hasBoundary)
    {
        IStochasticModel model = Model(m => (m.Parameter("a", 1) * m.Input(name, law)) + m.Normal("noise", 0, 1));
        double Mean(Func<double, double> f) =>
            MathNet.Numerics.Integrate.GaussLegendre(z => Pdf(z) * f(quantile(Phi(z))), -5, 5, 256);
        var uniformGlr = new GlrMethod(new UniformGlrWeightBuilder(name), new ConditionalSmoother("noise"));
        DistributionRow row = Curve(model, By(uniformGlr), 1.5)[0];

        row.Density.ShouldMatch(Mean(x => Pdf(1.5 - x)), 0.03, 1e-5);
        row.CdfGradient["a"].ShouldMatch(Mean(x => -x * Pdf(1.5 - x)), 0.03, 1e-5);
        DistributionRow Plain() =>
            Curve(model, By(new GlrMethod(new GlrWeightBuilder(name), new ConditionalSmoother("noise"))), 1.5)[0];
        if (hasBoundary)
        {
            Refused<ModelException>(Plain, $"'{name}'", "does not vanish", "UniformGlrWeightBuilder");
        }
        else
        {
            Plain().Density.Should().Be(row.Density);
        }
    }

    [Fact]
    public void UniformGlr_UnboundedDensity_IsRefused() => Refused<ModelException>(
        () => Quantiles(
            Model(m => m.Gamma("x", 0.5, m.Parameter("rate", 1)) + m.Normal("noise", 0, 1)),
            By(new GlrMethod(new UniformGlrWeightBuilder("x"))),
            0.5),
        "'x'", "no finite limit", "noise");

    [Fact]
    public void Glr_FullJacobianThatMovesWithTheParameter_MatchesQuadrature()
    {
        // The two sums are normal with variances a² + 1 and 5, and covariance a − 2.
        static double Cdf(double y, double a) => MathNet.Numerics.Integrate.GaussLegendre(
            z => Pdf(z) * Phi((y - ((a - 2) / Math.Sqrt(5) * z)) / Math.Sqrt((a * a) + 1 - ((a - 2) * (a - 2) / 5))),
            -9, y / Math.Sqrt(5), 128);
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", 0, 1), y = m.Normal("y", 0, 1);
            return Real.Max((m.Parameter("a", 1) * x) + y, x - (2 * y));
        });
        DistributionRow row = Curve(model, By(new GlrMethod(new GlrWeightBuilder("x", "y")), 4096), 1.5)[0];

        row.Density.ShouldMatch(Slope(y => Cdf(y, 1), 1.5), 0.001);
        row.CdfGradient["a"].ShouldMatch(Slope(a => Cdf(1.5, a), 1), 0.001);
    }

    [Fact]
    public void Glr_RandomJacobian_AgreesWithDifferences()
    {
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", m.Parameter("mean", 0), 1), y = m.Normal("y", 0, 1);
            return Real.Max(x + Real.Exp(m.Parameter("a", 0.5) * y), (2 * x) + Real.NormalCdf(x) - y);
        });
        DistributionRow row = Curve(model, By(new GlrMethod(new GlrWeightBuilder("x", "y")), 4096), 2)[0];
        DistributionRow up = Curve(model, By(new FiniteDifferenceMethod(0.03), 8192), 2)[0];
        DistributionRow down = Curve(model, By(new FiniteDifferenceMethod(-0.03), 8192), 2)[0];

        foreach (string name in row.CdfGradient.Keys)
        {
            double central = (up.CdfGradient[name].Value + down.CdfGradient[name].Value) / 2;
            row.CdfGradient[name].ShouldMatch(central, 0.005, up.CdfGradient[name].StandardError);
            up.CdfGradient[name].StandardError.Should().BeLessThan(0.005);
        }
    }

    [Theory]
    [InlineData("x2", "x1")]
    [InlineData("x1", "x1")]
    [InlineData("u", "x1")]
    public void Glr_WeightDependsOnTheSmoothedInput_IsUnbiased(string weighted, string smoothed)
    {
        var method = new GlrMethod(new UniformGlrWeightBuilder(weighted), new ConditionalSmoother(smoothed));
        Quantiles(Models.Toy, By(method), 0.9)[0].Gradient["theta"].ShouldMatch(0.887592626672, 0.01);
    }

    [Fact]
    public void Glr_WeightDependsOnSeveralSmoothedInputs_IsUnbiased()
    {
        var method = new GlrMethod(new GlrWeightBuilder("y6"), new ConditionalSmoother("y1", "y2"));
        Quantiles(Models.Network, By(method, 4096), 0.5)[0].Gradient["lambda1"].ShouldMatch(-0.90711214, 0.03);
    }

    [Fact]
    public void Centered_InTheUpperTail_CutsTheError()
    {
        Estimate Run(bool centered)
        {
            var method = new GlrMethod(new GlrWeightBuilder("x1")) { Centered = centered };
            return Quantiles(Models.Toy, By(method, 8192) with { Points = new PseudoRandom() }, 0.99)[0].Gradient["theta"];
        }

        Run(true).ShouldMatch(1.61272131943, Math.Min(0.04, Run(false).StandardError / 4));
    }

    [Fact]
    [Trait("Category", "Heavy")]
    public void Estimate_GeneratedNetworkCutAtItsFirstActivities_AgreesWithDifferences()
    {
        Schedule schedule = Schedule.Generate(16);
        string[] cut = [.. schedule.First.Select(i => $"a{i}")];
        SensitivityRow Run(IDerivativeMethod method, int size) => Quantiles(schedule.LogNormal(), By(method, size), 0.7)[0];
        SensitivityRow up = Run(new FiniteDifferenceMethod(0.03), 4096);
        SensitivityRow down = Run(new FiniteDifferenceMethod(-0.03), 4096);
        SensitivityRow[] rows =
        [
            Run(new GlrMethod(new GlrWeightBuilder(cut)) { Centered = true }, 8192),
            Run(new ConditionalMethod(new ConditionalSmoother(cut)), 4096),
        ];

        up.Gradient.Should().HaveCount(16);
        foreach ((string name, Estimate above) in up.Gradient)
        {
            above.StandardError.Should().BeLessThan(0.25);
            double central = (above.Value + down.Gradient[name].Value) / 2;
            Array.ForEach(rows, row => row.Gradient[name].ShouldMatch(central, 0.2, double.Hypot(above.StandardError, 0.005)));
        }
    }
}
