namespace GlrSensitivity.Sampling;

/// <summary>Randomised Sobol points: the default, and usually far more accurate than independent points.</summary>
/// <remarks>
/// <para>
/// The points use Joe and Kuo's direction numbers, in Gray-code order, with Matoušek's linear scramble and a digital
/// shift to 52 bits. The size of a set must be a power of two, at most 2^32. Dimensions after the first 21,201 are
/// pseudo-random.
/// </para>
/// <para>
/// A coordinate depends only on the seed, the replicate, its dimension and its index, and is the same on every
/// processor, so a larger set extends a smaller one. Immutable and thread-safe.
/// </para>
/// </remarks>
public sealed class ScrambledSobol : IPointGenerator
{
    /// <summary>Always false: the points of a set avoid each other, so an error bar needs several replicates.</summary>
    public bool IsIndependent => false;

    /// <inheritdoc/>
    public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => new SobolPointSet(
        PointSetShape.PowerOfTwo("Sobol", dimensions, count), new RandomStreams(seed, replicate), scramble: true);

    /// <summary>Says which dimensions are pseudo-random when there are more than 21,201; otherwise null.</summary>
    /// <param name="dimensions">The number of coordinates of each point.</param>
    public string? Caveat(int dimensions) => PointSetShape.Caveat("Sobol", SobolTable.Dimensions, dimensions);

    /// <summary>The plain Sobol points, plus 2^−53, for comparison with other implementations.</summary>
    internal static IPointSet CreateUnscrambledSet(int dimensions, long count) =>
        new SobolPointSet(PointSetShape.PowerOfTwo("Sobol", dimensions, count), default, scramble: false);
}
