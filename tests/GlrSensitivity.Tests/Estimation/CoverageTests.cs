using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Nominal 90% intervals over 200 seeds. A rate's standard error is 0.021, so 0.81 and 0.985 are four away.</summary>
[Trait("Category", "Heavy")]
public class CoverageTests
{
    private const int Repeats = 200;
    private static readonly EstimatorOptions Ninety = Small with { Confidence = 0.9, SampleSize = 256, Replicates = 16 };

    [Fact]
    public void Estimate_DefaultMethod_Covers() => ShouldCover(Models.Network, Ninety, 10.070461, -1.3767152);

    [Theory]
    [InlineData(1, 8192, ErrorMethod.Linearization)]
    [InlineData(16, 2048, ErrorMethod.Sectioning)]
    [InlineData(16, 2048, ErrorMethod.Batching)]
    public void Estimate_CentredGlrOnIndependentPoints_Covers(int replicates, int size, ErrorMethod errors)
    {
        EstimatorOptions options = Ninety with
        {
            Method = new GlrMethod(new GlrWeightBuilder("eta")) { Centered = true },
            Points = new PseudoRandom(),
            Replicates = replicates,
            SampleSize = size,
            Errors = errors,
        };

        ShouldCover(Models.LinearGaussian, options, Math.Sqrt(2) * Z(0.9), Z(0.9) / Math.Sqrt(2));
    }

    [Fact]
    public void Estimate_RunToATolerance_Covers() => ShouldCover(
        Models.Toy,
        Ninety with { Method = new ConditionalMethod(new ConditionalSmoother("x2")), SampleSize = 128, RelativeTolerance = 0.01 },
        2.349962573444,
        0.887592626672);

    private static void ShouldCover(IStochasticModel model, EstimatorOptions options, params double[] truth)
    {
        Estimate[][] runs = [.. Enumerable.Range(0, Repeats).Select(seed =>
            Quantiles(model, options with { Seed = seed }, 0.9).Entries())];
        double Rate(Func<Estimate[], bool> covers) => (double)runs.Count(covers) / Repeats;

        Rate(run => run[0].Lower <= truth[0] && truth[0] <= run[0].Upper).Should().BeInRange(0.81, 0.985);
        Rate(run => run[1].Lower <= truth[1] && truth[1] <= run[1].Upper).Should().BeInRange(0.81, 0.985);
        Rate(run => new ConfidenceRegion(run).Contains(truth)).Should().BeInRange(0.81, 0.985);
    }
}
