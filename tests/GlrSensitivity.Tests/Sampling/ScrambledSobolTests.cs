using System.Runtime.InteropServices;
using System.Security.Cryptography;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Tests.Sampling;

public sealed class ScrambledSobolTests() : PointGeneratorContract(new ScrambledSobol())
{
    [Fact]
    public void IsIndependent_Always_IsFalse() => Generator.IsIndependent.Should().BeFalse();

    // The digests are of SciPy's numbers, as printed by tools/sobol_table.py.
    [Theory]
    [InlineData(0, "6E9540AE15EDC960")]
    [InlineData(1, "7ADDDD1EBC35DCBB")]
    [InlineData(2, "99ED8B4F3343671C")]
    [InlineData(7, "67A6060104FD6FC2")]
    [InlineData(31, "3915BC11122ED289")]
    [InlineData(100, "B9FAF25EB2F8673B")]
    [InlineData(1111, "6E5D8BB2266444F7")]
    [InlineData(10_000, "9E7E1DD0D6757226")]
    [InlineData(21_200, "F0050BDFDB148331")]
    public void Fill_Unscrambled_EqualsSciPy(int dimension, string digest) =>
        Digest(Read(ScrambledSobol.CreateUnscrambledSet(dimension + 1, 4096), dimension, 0, 4096)).Should().Be(digest);

    [Fact]
    public void Fill_Unscrambled_HasAllOfSciPysDirectionNumbers()
    {
        IPointSet set = ScrambledSobol.CreateUnscrambledSet(21_201, 1L << 32);

        // The Gray code of 2^(k+1) - 1 is 2^k, so that point is direction number k.
        Digest(from dimension in Enumerable.Range(0, 21_201)
               from k in Enumerable.Range(0, 32)
               select Read(set, dimension, (2L << k) - 1, 1)[0]).Should().Be("F432DDB0A7FABAD4");
    }

    [Theory]
    [InlineData(0)]
    [InlineData((1L << 32) - 4096)]
    public void Fill_FirstTwoDimensions_PutOnePointInEveryElementaryBox(long start)
    {
        IPointSet set = Generator.CreateSet(0, 3, 2, 1L << 32);
        double[] x = Read(set, 0, start, 4096), y = Read(set, 1, start, 4096);
        for (int bits = 0; bits <= 12; bits++)
        {
            x.Zip(y, (u, v) => (Cell(u, bits), Cell(v, 12 - bits))).Distinct().Count().Should().Be(4096);
        }
    }

    [Theory]
    [InlineData(2, 3, 4)]
    [InlineData(5, 1000, 21_200)]
    public void Fill_Scrambled_KeepsTheBoxCountsOfThePlainNet(int first, int second, int third)
    {
        IPointSet plain = ScrambledSobol.CreateUnscrambledSet(third + 1, 1024);
        IPointSet scrambled = Generator.CreateSet(7, 0, third + 1, 1024);
        for (int a = 0; a <= 10; a++)
        {
            for (int b = 0; a + b <= 10; b++)
            {
                Assert.Equal(BoxCounts(plain, a, b), BoxCounts(scrambled, a, b));
            }
        }

        int[] BoxCounts(IPointSet set, int a, int b) =>
        [
            .. Read(set, first, 0, 1024).Zip(Read(set, second, 0, 1024), Read(set, third, 0, 1024))
                .CountBy(p => (Cell(p.First, a), Cell(p.Second, b), Cell(p.Third, 10 - a - b)))
                .Select(box => box.Value).Order(),
        ];
    }

    [Fact]
    public void CreateSet_AcrossReplicates_FillsTheMatrixBelowItsDiagonalWithFairBits()
    {
        const int Replicates = 1024;
        IPointSet[] sets = [.. Enumerable.Range(0, Replicates).Select(r => Generator.CreateSet(0, r, 1, 1L << 32))];
        for (int k = 0; k < 32; k++)
        {
            // Dimension 0 has the identity for its generator matrix, so its directions are the scramble's columns.
            long[] columns = [.. sets.Select(set =>
                Cell(Read(set, 0, 0, 1)[0], 52) ^ Cell(Read(set, 0, (2L << k) - 1, 1)[0], 52))];

            Assert.All(columns, column => Assert.Equal(1, column >> (51 - k)));
            for (int bit = 0; bit < 51 - k; bit++)
            {
                columns.Average(column => (column >> bit) & 1).Should().BeApproximately(0.5, 5 * 0.5 / Math.Sqrt(Replicates));
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData((1L << 31) - 37)]
    public void Fill_EveryVectorWidth_GivesTheSameValues(long start)
    {
        var set = (SobolPointSet)Generator.CreateSet(-3, 4, 9, 1L << 32);
        double[] scalar = new double[512], vector = new double[512];

        set.Fill<ScalarWords>(8, start, scalar);
        set.Fill<VectorWords>(8, start, vector);

        vector.Should().Equal(scalar);
        Read(set, 8, start, 512).Should().Equal(scalar);
    }

    [Fact]
    public void Fill_PastTheTable_IsPseudoRandom() =>
        Read(Generator.CreateSet(1, 2, 27_000, 64), 21_201, 0, 64)
            .Should().Equal(Read(new PseudoRandom().CreateSet(1, 2, 27_000, 64), 21_201, 0, 64));

    [Fact]
    public void Caveat_OnlyPastTheTable_SaysPseudoRandom()
    {
        Generator.Caveat(21_201).Should().BeNull();
        Generator.Caveat(27_000).Should().Match("*21,201*27,000*pseudo-random*");
    }

    [Theory]
    [InlineData(10_000, "*10,000*8,192 or 16,384*PseudoRandom*")]
    [InlineData(1L << 33, "*8,589,934,592*at most 4,294,967,296*PseudoRandom*")]
    [InlineData(long.MaxValue, "*at most 4,294,967,296*")]
    public void CreateSet_UnservableCount_OffersTheRemedy(long count, string message) =>
        Generator.Invoking(g => g.CreateSet(0, 0, 2, count)).Should().Throw<ArgumentException>().WithMessage(message);

    private static long Cell(double u, int bits) => (long)Math.ScaleB(u, bits);

    private static string Digest(IEnumerable<double> values)
    {
        uint[] numerators = [.. values.Select(u => (uint)Cell(u, 32))];
        return Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(numerators.AsSpan())))[..16];
    }
}
