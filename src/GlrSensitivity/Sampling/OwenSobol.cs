namespace GlrSensitivity.Sampling;

/// <summary>Sobol points with Owen's nested uniform scrambling.</summary>
/// <remarks>
/// The variance of a mean is the same as with <see cref="ScrambledSobol"/>, but its error is nearer to normal, and the
/// points take longer to make. Sizes, dimensions and addressing are as there. Immutable and thread-safe.
/// </remarks>
public sealed class OwenSobol : IPointGenerator
{
    /// <summary>Always false: the points of a set avoid each other, so an error bar needs several replicates.</summary>
    public bool IsIndependent => false;

    /// <inheritdoc/>
    public IPointSet CreateSet(long seed, int replicate, int dimensions, long count)
    {
        var streams = new RandomStreams(seed, replicate);
        var shape = PointSetShape.PowerOfTwo("Sobol", dimensions, count);
        return new PointSet(new SobolPointSet(shape, streams, scramble: false), streams);
    }

    /// <inheritdoc cref="ScrambledSobol.Caveat"/>
    public string? Caveat(int dimensions) => PointSetShape.Caveat("Sobol", SobolTable.Dimensions, dimensions);

    private sealed class PointSet(SobolPointSet plain, RandomStreams streams) : IPointSet
    {
        public void Fill(int dimension, long start, Span<double> destination)
        {
            plain.Fill(dimension, start, destination);
            if (dimension < SobolTable.Dimensions)
            {
                NestedScramble.Apply(streams, dimension, destination);
            }
        }
    }
}
