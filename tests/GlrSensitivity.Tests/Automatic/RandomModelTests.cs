using CsCheck;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class RandomModelTests
{
    [Fact]
    public void Estimate_OnRandomModels_IsRightOrSaysWhyNot()
    {
        const int Models = 60;
        var source = new PCG(stream: 1, seed: 0);
        Gen<double> levels = Gen.Int[15, 92].Select(percent => (percent + 0.37) / 100);
        Gen<(int Seed, double Level, bool Tail)> cases = Gen.Select(Gen.Int[0, 1_000_000], levels, Gen.Bool);
        var refusals = new List<string>();
        for (int k = 0; k < Models; k++)
        {
            (int seed, double level, bool tail) = cases.Generate(source, null, out _);
            var model = new RandomModel(seed);
            try
            {
                SensitivityReport report = new RiskSensitivityEstimator(new() { SampleSize = 1024 })
                    .Estimate(model, tail && k % 2 == 0 ? [RiskMeasure.ExpectedShortfall(level)] : [RiskMeasure.Quantile(level)]);
                DifferenceOracle.Disagreements(model, report).Should().BeEmpty("the model is {0}", model);
            }
            catch (Exception exception) when (exception is ModelException or EstimationException)
            {
                refusals.Add($"{model}: {exception.Message}");
            }
        }

        refusals.Should().HaveCountLessThan(Models / 10, "refusing must stay rare");
    }
}
