using GlrSensitivity.Sampling;
using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Tests.Sampling;

public sealed class PseudoRandomTests() : PointGeneratorContract(new PseudoRandom())
{
    [Fact]
    public void IsIndependent_Always_IsTrue() => Generator.IsIndependent.Should().BeTrue();

    [Fact]
    public void Caveat_AnyDimension_IsNull() => Generator.Caveat(27_000).Should().BeNull();

    [Theory]
    [InlineData(3)]
    [InlineData(10_000)]
    [InlineData(long.MaxValue)]
    public void CreateSet_AnyCount_ServesItsLastPoints(long count) =>
        Read(Generator.CreateSet(0, 0, 1, count), 0, count - 3, 3)
            .Should().OnlyHaveUniqueItems().And.OnlyContain(u => u > 0 && u < 1);

    [Fact]
    public void Fill_SeedZero_GivesThePublishedPhiloxWords()
    {
        double[] values = Read(Generator.CreateSet(0, 0, 1, 32), 0, 0, 32);

        values[0].Should().Be(Math.ScaleB(0x6627e8d5_e169c + 0.5, -52));
        values[16].Should().Be(Math.ScaleB(0xbc57ac4c_9b00d + 0.5, -52));
    }

    [Theory]
    [InlineData(0)]
    [InlineData((1L << 33) - 37)]
    public void Fill_EveryVectorWidth_GivesTheSameValues(long start)
    {
        var streams = new RandomStreams(-3, 4);
        double[] scalar = new double[200], vector = new double[200];

        streams.Fill<ScalarWords>(2, start, scalar);
        streams.Fill<VectorWords>(2, start, vector);

        vector.Should().Equal(scalar);
        Read(Generator.CreateSet(-3, 4, 3, long.MaxValue), 2, start, 200).Should().Equal(scalar);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(32)]
    [InlineData(1L << 32)]
    [InlineData(1L << 33)]
    public void Fill_LaggedValues_AreUncorrelated(long lag)
    {
        const int Count = 1 << 16;
        IPointSet set = Generator.CreateSet(0, 0, 1, long.MaxValue);

        Correlation.Pearson(Read(set, 0, 0, Count), Read(set, 0, lag, Count))
            .Should().BeApproximately(0, 4 / Math.Sqrt(Count));
    }
}
