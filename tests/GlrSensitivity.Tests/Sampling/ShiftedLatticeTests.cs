using GlrSensitivity.Sampling;

namespace GlrSensitivity.Tests.Sampling;

public sealed class ShiftedLatticeTests() : PointGeneratorContract(new ShiftedLattice())
{
    protected override bool IsOnlyShifted => true;

    [Fact]
    public void Fill_LessItsShift_IsARankOneLatticeWithEveryStratumFilled()
    {
        const int Count = 1024;
        IPointSet set = Generator.CreateSet(3, 1, 2048, Count);
        int[] Multiples(int dimension) => Read(set, dimension, 0, Count) is var u
            ? [.. u.Select(value => (value - u[0] + 1) % 1 * Count).Select(k => (int)Math.Round(k) % Count)]
            : [];

        int[] first = Multiples(0);
        foreach (int[] other in new[] { 1, 2, 500, 2047 }.Select(Multiples))
        {
            int z = other[Array.IndexOf(first, 1)];
            other.Should().OnlyHaveUniqueItems().And.Equal(first.Select(k => k * z % Count));
        }
    }

    /// <summary>Independent points have an error of 0.003 on this periodic product, whose integral is 1.</summary>
    [Fact]
    public void Fill_OnASmoothPeriodicProduct_IsAHundredTimesBetterThanIndependentPoints()
    {
        const int Count = 8192;
        IPointSet set = Generator.CreateSet(0, 0, 8, Count);
        double[][] columns = [.. Enumerable.Range(0, 8).Select(dimension => Read(set, dimension, 0, Count))];
        double Product(int i) =>
            columns.Select((u, j) => 1 + (3 * ((u[i] * u[i]) - u[i] + (1.0 / 6)) / (j + 1))).Aggregate((a, b) => a * b);

        Enumerable.Range(0, Count).Average(Product).Should().BeApproximately(1, 3e-5);
    }

    [Fact]
    public void CreateSet_NotAPowerOfTwo_OffersTheRemedy() => Generator.Invoking(g => g.CreateSet(0, 0, 2, 10_000))
        .Should().Throw<ArgumentException>().WithMessage("*lattice*8,192 or 16,384*");

    [Fact]
    public void Caveat_OnlyPastTheTable_SaysPseudoRandom()
    {
        Generator.Caveat(2048).Should().BeNull();
        Generator.Caveat(3000).Should().Match("*2,048*3,000*pseudo-random*");
    }
}
