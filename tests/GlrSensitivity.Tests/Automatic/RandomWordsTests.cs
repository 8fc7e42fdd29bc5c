using GlrSensitivity.Estimation;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class RandomWordsTests
{
    [Fact]
    public void Estimate_OnRandomModelsOfEveryFunctionAndLaw_IsRight()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var model = new RandomModel(seed, withWords: true);
            double level = (15.37 + (seed * 37 % 78)) / 100;
            RiskMeasure measure = seed % 3 == 0 ? RiskMeasure.ExpectedShortfall(level) : RiskMeasure.Quantile(level);

            SensitivityReport report = new RiskSensitivityEstimator(new() { SampleSize = 1024 }).Estimate(model, [measure]);

            DifferenceOracle.Disagreements(model, report).Should().BeEmpty("the model is {0}", model);
        }
    }
}
