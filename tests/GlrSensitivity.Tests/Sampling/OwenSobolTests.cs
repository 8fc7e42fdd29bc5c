using GlrSensitivity.Sampling;

namespace GlrSensitivity.Tests.Sampling;

public sealed class OwenSobolTests() : PointGeneratorContract(new OwenSobol())
{
    [Fact]
    public void Fill_FirstTwoDimensions_PutOnePointInEveryElementaryBox()
    {
        IPointSet set = Generator.CreateSet(0, 3, 2, 4096);
        double[] x = Read(set, 0, 0, 4096), y = Read(set, 1, 0, 4096);
        for (int bits = 0; bits <= 12; bits++)
        {
            x.Zip(y, (u, v) => ((int)Math.ScaleB(u, bits), (int)Math.ScaleB(v, 12 - bits))).Distinct().Count().Should().Be(4096);
        }
    }

    /// <summary>
    /// In one dimension the points are independent within their strata, so the error of their mean is close to normal with
    /// variance 1 / (12 n³). Under a linear scramble its kurtosis is in the hundreds.
    /// </summary>
    [Fact]
    public void Mean_AcrossReplicates_HasOwensVarianceAndANormalShape()
    {
        const int Count = 256, Replicates = 4000;
        double[] errors = [.. Enumerable.Range(0, Replicates).Select(r =>
            (Read(Generator.CreateSet(0, r, 1, Count), 0, 0, Count).Average() - 0.5) * Math.Sqrt(12.0 * Count * Count * Count))];

        errors.Average(e => e * e).Should().BeApproximately(1, 5 * Math.Sqrt(2.0 / Replicates));
        errors.Average(e => Math.Pow(e, 4)).Should().BeApproximately(3, 5 * Math.Sqrt(96.0 / Replicates));
    }
}
