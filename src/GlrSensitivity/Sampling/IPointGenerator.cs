namespace GlrSensitivity.Sampling;

/// <summary>A source of randomised point sets in the open unit cube.</summary>
/// <remarks>
/// Estimators use <see cref="ScrambledSobol"/> by default. An implementation must be immutable and thread-safe, make
/// each point uniform on the cube, and make the sets of different (seed, replicate) pairs independent: error bars
/// come from the spread between them.
/// </remarks>
public interface IPointGenerator
{
    /// <summary>Whether the points within one set are independent and identically distributed.</summary>
    bool IsIndependent { get; }

    /// <summary>Creates one randomised set. The same arguments always give the same points.</summary>
    /// <param name="seed">Any value, zero included.</param>
    /// <param name="replicate">Which of the seed's independent randomisations to use; zero or more.</param>
    /// <param name="dimensions">The number of coordinates of each point; zero or more.</param>
    /// <param name="count">The number of points; one or more.</param>
    /// <exception cref="ArgumentException">An argument is out of range, or the generator cannot serve this count.</exception>
    IPointSet CreateSet(long seed, int replicate, int dimensions, long count);

    /// <summary>A sentence for the report if points of this many dimensions have a weakness; by default null.</summary>
    /// <param name="dimensions">The number of coordinates of each point.</param>
    string? Caveat(int dimensions) => null;
}
