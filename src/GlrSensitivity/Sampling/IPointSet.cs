namespace GlrSensitivity.Sampling;

/// <summary>A fixed set of points in the open unit cube, read one coordinate at a time.</summary>
/// <remarks>A set is immutable and thread-safe. It has no cursor: any range may be read, in any order.</remarks>
public interface IPointSet
{
    /// <summary>Writes one coordinate of consecutive points. Every value is strictly between 0 and 1.</summary>
    /// <param name="dimension">Which coordinate, from zero.</param>
    /// <param name="start">The index of the first point, from zero.</param>
    /// <param name="destination">Receives one value a point; its length is the number of points read.</param>
    /// <exception cref="ArgumentOutOfRangeException">The dimension or a point lies outside the set.</exception>
    void Fill(int dimension, long start, Span<double> destination);
}
