using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>Independent uniform points, for plain Monte Carlo, in any number and any dimension.</summary>
/// <remarks>
/// Values have 52 random bits from the counter-based generator Philox4x32-10. A coordinate depends only on the seed,
/// the replicate, its dimension and its index, and is the same on every processor. Immutable and thread-safe.
/// </remarks>
public sealed class PseudoRandom : IPointGenerator
{
    /// <summary>Always true: the points of a set are independent.</summary>
    public bool IsIndependent => true;

    /// <inheritdoc/>
    public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) =>
        new PointSet(new PointSetShape(dimensions, count), new RandomStreams(seed, replicate));

    private sealed class PointSet(PointSetShape shape, RandomStreams streams) : IPointSet
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(int dimension, long start, Span<double> destination)
        {
            shape.CheckRange(dimension, start, destination.Length);
            streams.Fill(dimension, start, destination);
        }
    }
}
