using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace GlrSensitivity.Sampling;

/// <summary>The size of a point set, and the argument checks that every generator shares.</summary>
internal readonly struct PointSetShape
{
    private const long MaxCount = 1L << SobolTable.MaxDirections;

    public PointSetShape(int dimensions, long count)
    {
        if (dimensions < 0)
        {
            throw new ArgumentOutOfRangeException(
                nameof(dimensions), Invariant($"The number of dimensions is {dimensions:N0}; use 0 or more."));
        }

        if (count < 1)
        {
            throw new ArgumentOutOfRangeException(
                nameof(count), Invariant($"The sample size is {count:N0}; use 1 or more."));
        }

        Dimensions = dimensions;
        Count = count;
    }

    public int Dimensions { get; }

    public long Count { get; }

    /// <summary>The shape of a set of this kind that is balanced only at a power of two.</summary>
    public static PointSetShape PowerOfTwo(string kind, int dimensions, long count)
    {
        var shape = new PointSetShape(dimensions, count);
        if (count > MaxCount)
        {
            throw new ArgumentOutOfRangeException(
                nameof(count),
                Invariant($"The sample size is {count:N0}, but a {kind} set holds at most {MaxCount:N0} points. ")
                + $"Use more replicates of a smaller size, or {nameof(PseudoRandom)} points, which take any size.");
        }

        if (!BitOperations.IsPow2(count))
        {
            long below = 1L << BitOperations.Log2((ulong)count);
            throw new ArgumentException(
                Invariant($"The sample size is {count:N0}, but {kind} points are balanced only at a power of two. ")
                + Invariant($"Use {below:N0} or {2 * below:N0}, or {nameof(PseudoRandom)} points, which take any size."),
                nameof(count));
        }

        return shape;
    }

    public static string? Caveat(string kind, int tabulated, int dimensions) => dimensions <= tabulated
        ? null
        : Invariant($"The {kind} table covers {tabulated:N0} of the {dimensions:N0} dimensions ")
            + "and the rest are pseudo-random, which adds variance but no bias; declare the most influential inputs first.";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckRange(int dimension, long start, int length)
    {
        if ((uint)dimension >= (uint)Dimensions || start < 0 || start > Count - length)
        {
            throw OutOfRange(dimension, start, length);
        }
    }

    private ArgumentOutOfRangeException OutOfRange(int dimension, long start, int length)
    {
        if ((uint)dimension >= (uint)Dimensions)
        {
            return new(
                nameof(dimension),
                Invariant($"Dimension {dimension:N0} is outside a set of {Dimensions:N0} dimensions, numbered from 0. ")
                + "Read one of those, or create a set with more.");
        }

        return new(
            nameof(start),
            Invariant($"The range of length {length:N0} from index {start:N0} is outside a set of {Count:N0} points. ")
            + Invariant($"Read within indices 0 to {Count - 1:N0}, or create a larger set."));
    }
}
