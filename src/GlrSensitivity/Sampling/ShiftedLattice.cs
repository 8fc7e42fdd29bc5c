namespace GlrSensitivity.Sampling;

/// <summary>A rank-1 lattice with a uniform random shift modulo 1.</summary>
/// <remarks>
/// <para>
/// Point i is the fractional part of φ(i) · z + shift, where φ reverses the binary digits of i. The generating vector z
/// is built for 2^8 to 2^20 points. The size of a set must be a power of two, at most 2^32. Dimensions after the first
/// 2,048 are pseudo-random.
/// </para>
/// <para>
/// A coordinate depends only on the seed, the replicate, its dimension and its index, and is the same on every
/// processor, so a larger set extends a smaller one. Immutable and thread-safe.
/// </para>
/// </remarks>
public sealed class ShiftedLattice : IPointGenerator
{
    /// <summary>Always false: the points of a set avoid each other, so an error bar needs several replicates.</summary>
    public bool IsIndependent => false;

    /// <inheritdoc/>
    public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) =>
        new LatticePointSet(PointSetShape.PowerOfTwo("lattice", dimensions, count), new RandomStreams(seed, replicate));

    /// <summary>Says which dimensions are pseudo-random when there are more than 2,048; otherwise null.</summary>
    /// <param name="dimensions">The number of coordinates of each point.</param>
    public string? Caveat(int dimensions) => PointSetShape.Caveat("lattice", LatticePointSet.Dimensions, dimensions);
}
