using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using MathNet.Numerics;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

/// <summary>Named methods where an input's range ends.</summary>
public class EdgeTests
{
    [Fact]
    public void SmoothedGlr_OverTwoInputs_GivesTheMeanOfAMaximum()
    {
        IStochasticModel model = Model(m => Real.Max(m.Normal("a", m.Parameter("t", 0), 1), m.Normal("b", 0, 1)));
        var method = new GlrMethod(new GlrWeightBuilder("a", "b"), new ConditionalSmoother("a", "b"));

        SensitivityRow row = Risks(model, By(method), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(1 / Math.Sqrt(Math.PI), 1e-3);
        row.Gradient["t"].ShouldMatch(0.5, 2e-3);
    }

    [Fact]
    public void SmoothedGlr_WhoseTermsHaveAMeanOnlyTogether_GivesTheDensity()
    {
        // The density of a · b is ∫ exp(−z / a) / a over a from 1 to 2.
        IStochasticModel model = Model(m => m.Uniform("a", 1, 2) * m.Exponential("b", m.Parameter("t", 1)));
        var method = new GlrMethod(new UniformGlrWeightBuilder("a"), new ConditionalSmoother("b"));

        Curve(model, By(method), 2)[0].Density.ShouldMatch(Integrate.OnClosedInterval(a => Math.Exp(-2 / a) / a, 1, 2), 1e-4);
    }

    [Theory]
    [InlineData("normal CDF")]
    [InlineData("exponential")]
    [InlineData("root")]
    public void DensitySlope_OfAUniformInDisguise_HasItsJumps(string disguise)
    {
        Real Uniform(ModelBuilder m) => disguise switch
        {
            "normal CDF" => Real.NormalCdf(m.Normal("a", 0, 1)),
            "exponential" => Real.Exp(-m.Exponential("a", 1)),
            _ => UniformInDisguise(m.Uniform("a", 0, 1)),
        };

        DistributionRow row = Curve(Model(m => Uniform(m) + m.Normal("b", 0, 0.3)), By(Conditional("a")), 0.729)[0];

        row.DensitySlope.ShouldMatch((Pdf(0.729 / 0.3) - Pdf(-0.271 / 0.3)) / 0.3, 0.005, truthError: 1e-3);
    }

    [Fact]
    public void DensitySlope_WhereACdfRoundsToOne_IsFinite()
    {
        // Where b is small, the a that reaches 12 lies far out.
        IStochasticModel model = Model(m => (m.Gamma("a", 4, 1) * m.Gamma("b", 4, 2)) + m.Gamma("c", 4, m.Parameter("t", 2)));
        static double Gamma(double rate, double x) => x > 0 ? Math.Pow(rate, 4) * x * x * x * Math.Exp(-rate * x) / 6 : 0;
        static double Product(double x) => Integrate.GaussLegendre(b => Gamma(2, b) * Gamma(1, x / b) / b, 0, 20, 256);
        static double Density(double z) => Integrate.GaussLegendre(x => Product(x) * Gamma(2, z - x), 0, z, 128);

        Curve(model, By(Conditional("c")), 12)[0].DensitySlope.ShouldMatch(Slope(Density, 12), 5e-4);
    }

    [Fact]
    public void GlrCdf_WhereAllScramblesCountAlike_KeepsAnErrorBar()
    {
        IStochasticModel model = Model(m => m.Normal("a", m.Parameter("t", 0), 1));
        double[] points = [.. Enumerable.Range(0, 200).Select(k => -2 + (k / 50.0))];

        DistributionReport report = Curve(model, By(new GlrMethod(new GlrWeightBuilder("a"))), points);

        report.Should().AllSatisfy(row => row.Cdf.ShouldMatch(Phi(row.Point), 2e-4));
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(6, false)]
    public void GlrWeights_OfInfiniteVariance_Warn(double shape, bool warns)
    {
        IStochasticModel model = Model(m => m.Weibull("a", shape, m.Parameter("t", 1)) + m.Normal("b", 0, 0.5));

        DistributionReport report = Curve(model, By(new GlrMethod(new GlrWeightBuilder("a"))), 1.2);

        report.Warnings.Any(warning => warning.Contains("variance may be infinite", StringComparison.Ordinal)).Should().Be(warns);
    }

    [Fact]
    public void Advice_ForASmoothedShortfall_AlsoSuitsItsQuantile()
    {
        IStochasticModel model = Model(m =>
            m.Exponential("a", m.Parameter("t", 1)) + m.Exponential("b", 1) + m.Normal("c", 0, 1));
        var method = new GlrMethod(new UniformGlrWeightBuilder("a", "b"), new ConditionalSmoother("c")) { SmoothQuantile = true };

        Refused<ModelException>(
            () => Risks(model, By(method), RiskMeasure.ExpectedShortfall(0.8)),
            "Use new GlrWeightBuilder(\"c\")");
    }

    [Fact]
    public void Region_OfOneIpaRun_TakesQuantilesAndShortfalls()
    {
        EstimatorOptions options = By(new IpaMethod(), 5001) with
        {
            Points = new PseudoRandom(),
            Replicates = 1,
            Confidence = 0.9999,
        };

        IStochasticModel model = Model(m => m.Exponential("a", m.Parameter("t", 1)));
        SensitivityReport report = Risks(model, options, RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9));

        new ConfidenceRegion(report[0].Risk, report[1].Risk).Contains([Math.Log(10), Math.Log(10) + 1]).Should().BeTrue();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    [InlineData(double.NaN)]
    public void Points_OutsideTheOpenCube_AreBlamedOnTheirGenerator(double value) => Refused<InvalidOperationException>(
        () => Quantiles(Model(m => m.Uniform("a", 0, 1) + m.Uniform("b", 0, 1)), Small with { Points = new Stuck(value) }, 0.5),
        nameof(Stuck),
        "strictly between 0 and 1");

    [Fact]
    public void Builder_WithNoTerms_IsRefused() => Refused<ModelException>(
        () => Quantiles(Model(m => m.Normal("a", 0, 1)), By(new GlrMethod(new NoTerms())), 0.5),
        nameof(NoTerms), "at least one GlrTerm");

    private static ConditionalMethod Conditional(string input) => new(new ConditionalSmoother(input));

    private static Real UniformInDisguise(Real u) => Real.Log(Real.Exp(u) * (1 + (u * u))) - Real.Log(1 + (u * u));

    private sealed class Stuck(double value) : IPointGenerator, IPointSet
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => this;

        public void Fill(int dimension, long start, Span<double> destination) => destination.Fill(value);
    }

    private sealed class NoTerms : IWeightBuilder
    {
        public IReadOnlyList<GlrTerm> Build(TracedModel model) => [];
    }
}
