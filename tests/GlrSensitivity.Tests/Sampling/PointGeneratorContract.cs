using System.Numerics;
using System.Runtime.InteropServices;
using GlrSensitivity.Sampling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Tests.Sampling;

/// <summary>What every generator must do. Each generator's tests inherit these.</summary>
public abstract class PointGeneratorContract(IPointGenerator generator)
{
    protected IPointGenerator Generator => generator;

    /// <summary>Whether all its sets are by design one set, moved.</summary>
    protected virtual bool IsOnlyShifted => false;

    [Fact]
    public void Fill_HundredSeeds_StaysInsideTheUnitIntervalWithFiniteNormals()
    {
        double[] block = new double[1 << 16];
        Vector<double> low = Vector<double>.One, high = Vector<double>.Zero;
        for (int seed = 0; seed < 100; seed++)
        {
            IPointSet set = generator.CreateSet(seed, 0, 64, block.Length);
            for (int dimension = 0; dimension < 64; dimension++)
            {
                set.Fill(dimension, 0, block);
                foreach (Vector<double> u in MemoryMarshal.Cast<double, Vector<double>>(block))
                {
                    (low, high) = (Vector.Min(low, u), Vector.Max(high, u));
                }
            }
        }

        // The normal quantile is monotone, so the extremes decide. A NaN would survive as one.
        IEnumerable<int> lanes = Enumerable.Range(0, Vector<double>.Count);
        Normal.InvCDF(0, 1, lanes.Select(i => low[i]).Aggregate(Math.Min)).Should().BeInRange(-8.3, -4);
        Normal.InvCDF(0, 1, lanes.Select(i => high[i]).Aggregate(Math.Max)).Should().BeInRange(4, 8.3);
    }

    [Theory]
    [InlineData((1L << 30) - 100)]
    [InlineData((1L << 31) - 100)]
    [InlineData((1L << 32) - 256)]
    public void Fill_HugeIndices_GivesDistinctMidpoints(long start)
    {
        IPointSet set = generator.CreateSet(0, 0, 3, 1L << 32);
        double[] values = Read(set, 2, start, 256);

        values.Should().OnlyHaveUniqueItems().And.OnlyContain(u => u > 0 && u < 1 && Math.ScaleB(u, 52) % 1 == 0.5);
        values.Should().Equal(Enumerable.Range(0, 256).Select(i => Read(set, 2, start + i, 1)[0]));
    }

    [Fact]
    public void Fill_AnyRange_MatchesTheWholeSet()
    {
        IPointSet set = generator.CreateSet(5, 1, 4, 128);
        double[] whole = Read(set, 3, 0, 128);
        for (int start = 0; start <= 128; start++)
        {
            for (int length = 0; start + length <= 128; length++)
            {
                double[] padded = new double[length + 2];
                set.Fill(3, start, padded.AsSpan(1, length));
                Assert.True(padded.AsSpan().SequenceEqual([0, .. whole.AsSpan(start, length), 0]), $"{start}, {length}");
            }
        }
    }

    [Fact]
    public void Fill_ManyThreads_MatchesOneThread()
    {
        IPointSet set = generator.CreateSet(5, 1, 2, 1 << 14);
        double[] shared = new double[1 << 14];

        Parallel.For(0, 256, block => set.Fill(1, block * 64, shared.AsSpan(block * 64, 64)));

        Assert.Equal(Read(set, 1, 0, shared.Length), shared);
    }

    [Fact]
    public void Fill_AlignedOrNot_AllocatesNothing()
    {
        IPointSet set = generator.CreateSet(0, 0, 1, 1024);
        double[] block = Read(set, 0, 3, 128);

        long before = GC.GetAllocatedBytesForCurrentThread();
        set.Fill(0, 128, block);
        set.Fill(0, 3, block);

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);
    }

    [Theory]
    [InlineData(0, 1024, 1, "*index 1,024*0 to 1,023*")]
    [InlineData(0, 1000, 32, "*length 32*0 to 1,023*")]
    [InlineData(0, -1, 1, "*index -1*0 to 1,023*")]
    [InlineData(0, long.MaxValue, 2, "*0 to 1,023*")]
    [InlineData(3, 0, 1, "Dimension 3 *3 dimensions*")]
    [InlineData(-1, 0, 1, "Dimension -1 *3 dimensions*")]
    public void Fill_OutsideTheSet_StatesTheLimit(int dimension, long start, int length, string message) =>
        generator.CreateSet(0, 0, 3, 1024).Invoking(set => Read(set, dimension, start, length))
            .Should().Throw<ArgumentOutOfRangeException>().WithMessage(message);

    [Theory]
    [InlineData(-1, 1, 8, "replicate", "*is -1; use 0 or more*")]
    [InlineData(0, -2, 8, "dimensions", "*is -2; use 0 or more*")]
    [InlineData(0, 1, 0, "count", "*is 0; use 1 or more*")]
    [InlineData(0, 1, long.MinValue, "count", "*use 1 or more*")]
    public void CreateSet_BadArgument_NamesIt(int replicate, int dimensions, long count, string name, string message) =>
        generator.Invoking(g => g.CreateSet(0, replicate, dimensions, count))
            .Should().Throw<ArgumentOutOfRangeException>().WithMessage(message).WithParameterName(name);

    [Fact]
    public void CreateSet_NoDimensions_Succeeds() => generator.CreateSet(0, 0, 0, 8).Should().NotBeNull();

    [Fact]
    public void CreateSet_LargerSet_ExtendsTheSmaller()
    {
        double[] larger = Read(generator.CreateSet(9, 2, 40, 1L << 32), 6, 0, 1 << 16);
        for (int count = 1; count <= larger.Length; count *= 2)
        {
            Assert.Equal(larger[..count], Read(generator.CreateSet(9, 2, 7, count), 6, 0, count));
        }
    }

    [Fact]
    public void CreateSet_NeighbouringSeedsAndReplicates_ShareNothing()
    {
        long[] seeds = [0, 1, 2, -1, 1L << 30, 1L << 32, (1L << 32) + 1, long.MinValue, long.MaxValue];
        int[] replicates = [0, 1, 2, 1 << 30, (1 << 30) + 1, int.MaxValue];
        double[][] columns =
        [
            .. from seed in seeds
               from replicate in replicates
               from dimension in Enumerable.Range(0, 3)
               select Read(generator.CreateSet(seed, replicate, 3, 32), dimension, 0, 32),
        ];

        columns.SelectMany(column => column).Should().OnlyHaveUniqueItems();

        // XOR cancels a digital shift, so this fails if only the shifts differ.
        columns.Select(column => (long)Math.ScaleB(column[0], 52) ^ (long)Math.ScaleB(column[1], 52))
            .Distinct().Should().HaveCount(IsOnlyShifted ? 1 : columns.Length);
    }

    [Fact]
    public void CreateSet_AcrossReplicates_MakesEveryBitOfAPointFair()
    {
        const int Replicates = 4096;
        long[] digits = [.. Enumerable.Range(0, Replicates)
            .Select(r => (long)Math.ScaleB(Read(generator.CreateSet(0, r, 2, 16), 1, 11, 1)[0], 52))];

        double standardError = 0.5 / Math.Sqrt(Replicates);
        for (int bit = 0; bit < 52; bit++)
        {
            digits.Average(k => (k >> bit) & 1).Should().BeApproximately(0.5, 4 * standardError);
        }
    }

    [Fact]
    public void CreateSet_27000Dimensions_IntegratesAProductWithoutBias()
    {
        const int Replicates = 16, Count = 1024;
        double[] means = new double[Replicates];
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            IPointSet set = generator.CreateSet(0, replicate, 27_000, Count);
            double[][] columns = [.. new[] { 0, 21_200, 21_201, 26_999 }.Select(d => Read(set, d, 0, Count))];
            means[replicate] = Enumerable.Range(0, Count).Average(i => columns.Aggregate(1.0, (p, u) => p * u[i]));
        }

        double standardError = means.StandardDeviation() / Math.Sqrt(Replicates);
        standardError.Should().BeLessThan(0.0012);
        means.Mean().Should().BeApproximately(1.0 / 16, 4 * standardError);
    }

    protected static double[] Read(IPointSet set, int dimension, long start, int length)
    {
        double[] values = new double[length];
        set.Fill(dimension, start, values);
        return values;
    }
}
