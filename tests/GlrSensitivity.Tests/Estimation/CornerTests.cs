using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Grid points at which a formula changes branch. The density there is the one just above.</summary>
public class CornerTests
{
    private static readonly Dictionary<string, (Func<ModelBuilder, Real> Output, double Z, double Cdf, double Density)> Cases =
        new()
        {
            ["two layers"] = (TwoLayers, 2, Phi(Math.Log(2)), Pdf(Math.Log(2)) / 2),
            ["count and uniform"] = (m => m.Poisson("n", 2) + m.Uniform("u", 0, 1), 2, 3 * Math.Exp(-2), 2 * Math.Exp(-2)),
            ["taxed gain"] = (TaxedGain, 0, Phi(-0.3), Pdf(0.3) / 0.7),
            ["negative reciprocal"] = (m => -5 / m.LogNormal("x", 0, 0.2), 0, 1, 0),
            ["reciprocal of a normal"] = (m => 1 / m.Normal("x", 1, 1), 0, Phi(-1), 0),
        };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Distribution_AtACorner_MatchesItsClosedForm(string name)
    {
        (Func<ModelBuilder, Real> output, double z, double cdf, double density) = Cases[name];

        DistributionRow row = Curve(Model(output), Small, z)[0];

        row.Cdf.ShouldMatch(cdf, 1e-3);
        row.Density.ShouldMatch(density, 1e-3);
    }

    [Fact]
    public void DensitySlope_AtATrianglesMode_IsThatOfItsFallingSide() =>
        Curve(Model(m => m.Triangular("x", 0, 1, 3)), Small, 1)[0].DensitySlope.ShouldMatch(-1.0 / 3, 1e-8);

    [Fact]
    public void DensityGradient_AtACentreOfSymmetry_IsNotBlendedWithABlindEstimator()
    {
        DistributionRow row = Curve(Model(m => m.Normal("a", 0, m.Parameter("scale", 1)) / m.Normal("b", 0, 1)), Small, 0)[0];

        row.DensitySlope.Value.Should().Be(0);
        row.DensityGradient["scale"].ShouldMatch(-1 / Math.PI, 1e-3);
    }

    [Fact]
    public void Cdf_ThatOneOfManyInputsDecides_KeepsAnErrorBar()
    {
        // 1,024 · 0.2501 is 256.1, so nearly every replicate has 256 zeros.
        IStochasticModel model = Model(m =>
            m.Bernoulli("occurs", 0.7499) * Real.Sum(Enumerable.Range(0, 8).Select(i => m.Exponential($"x{i}", 1))));

        for (int seed = 0; seed < 8; seed++)
        {
            Curve(model, new() { SampleSize = 1024, Seed = seed }, 0)[0].Cdf.ShouldMatch(0.2501, 2e-4);
        }
    }

    [Fact]
    public void Distribution_OfACount_BeyondEverySample_SaysSo()
    {
        DistributionReport report = Curve(Model(m => m.Poisson("n", m.Parameter("mean", 3))), Small, 30.5);

        string.Join(" ", report.Warnings).Should().ContainAll("only known to be under", "separate values");
    }

    [Fact]
    public void Density_OfSeparateValues_HasNoDerivatives()
    {
        IStochasticModel total = Model(m => m.RandomSum(
            "claims", Distribution.Poisson(m.Parameter("count", 3)), claim => 1 + Real.Floor(claim.Exponential("size", claim.Parameter("rate", 0.4)))));

        DistributionRow row = new DistributionEstimator(new() { SampleSize = 1024 }).Estimate(total, [8])[0];

        row.DensitySlope.ShouldMatch(0, 0);
        row.DensityGradient["rate"].ShouldMatch(0, 0);
    }

    private static Real TwoLayers(ModelBuilder m)
    {
        Real x = m.LogNormal("x", 0, 1);
        return Real.Min(x, 2) + Real.Max(x - 2, 0);
    }

    private static Real TaxedGain(ModelBuilder m)
    {
        Real x = m.Normal("x", 0.3, 1);
        return (0.7 * Real.Max(x, 0)) + Real.Min(x, 0);
    }
}
