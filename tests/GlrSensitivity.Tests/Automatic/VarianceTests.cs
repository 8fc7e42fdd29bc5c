using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class VarianceTests
{
    /// <summary>
    /// The printed errors are CGLRQ-1's for one run of 2^15 points, from Tables 1 and 2 of
    /// Peng, Fu, Hu, L'Ecuyer and Tuffin (2021).
    /// </summary>
    [Theory]
    [InlineData(true, 1e5,
        new[] { -0.887592626672, -0.36306352981, 0, 0.36306352981, 0.887592626672 },
        new[] { 4.7e-3, 4.1e-3, 3.9e-3, 4.1e-3, 4.7e-3 })]
    [InlineData(false, 100,
        new[] { -0.45595616, -0.69647778, -0.90711214, -1.1353077, -1.3767152 },
        new[] { 5.0e-3, 5.6e-3, 6.8e-3, 1.1e-2, 3.1e-2 })]
    public void Default_OnThePapersModels_IsFarBelowTheirBest(bool toy, double factor, double[] truth, double[] printed)
    {
        SensitivityReport[] runs = [.. Enumerable.Range(0, 24).Select(seed =>
            new QuantileSensitivityEstimator(new() { SampleSize = 1 << 15, Replicates = 1, Seed = seed })
                .Estimate(toy ? Models.Toy : Models.Network, [0.1, 0.3, 0.5, 0.7, 0.9]))];

        double MeanSquaredError(int k) => runs.Average(run => Math.Pow(run[k].Gradient.Values.Single().Value - truth[k], 2));
        double logRatio = printed.Select((error, k) => Math.Log(error * error / MeanSquaredError(k))).Average();

        Math.Exp(logRatio).Should().BeGreaterThan(factor);
    }
}
