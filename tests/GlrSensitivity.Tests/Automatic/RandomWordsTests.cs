using GlrSensitivity.Estimation;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class RandomWordsTests
{
    [Fact]
    public void Estimate_OnRandomModelsOfEveryFunctionAndLaw_IsRightOrWarns()
    {
        var warned = new List<string>();
        for (int seed = 0; seed < RandomWords.Inputs; seed++)
        {
            var model = new RandomModel(seed, withWords: true);
            double level = (15.37 + (seed * 37 % 78)) / 100;
            RiskMeasure measure = seed % 3 == 0 ? RiskMeasure.ExpectedShortfall(level) : RiskMeasure.Quantile(level);

            SensitivityReport report = new RiskSensitivityEstimator(new() { SampleSize = 1024 }).Estimate(model, [measure]);

            if (report.Warnings.Any(warning => warning.Contains("error bar too small", StringComparison.Ordinal)))
            {
                warned.Add($"{model}");
                continue;
            }

            DifferenceOracle.Disagreements(model, report).Should().BeEmpty("the model is {0}", model);
        }

        warned.Should().HaveCountLessThanOrEqualTo(RandomWords.Inputs / 10, "a doubt of the error bar must stay rare");
    }
}
