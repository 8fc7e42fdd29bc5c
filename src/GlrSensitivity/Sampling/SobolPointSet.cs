using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>One Sobol net. Point i is the shift XOR the direction numbers picked by the Gray code of i.</summary>
/// <remarks>
/// The Gray code is linear, so an aligned run of points is the first run XOR one constant. Each dimension keeps a row
/// of its first eight points, to load as a vector, followed by its direction numbers.
/// </remarks>
internal sealed class SobolPointSet : IPointSet
{
    private const int HeadDirections = 3;
    private const int HeadLength = 1 << HeadDirections;
    private const int VectorsPerRun = 4;

    private readonly PointSetShape shape;
    private readonly RandomStreams streams;
    private readonly ulong[] rows;
    private readonly int rowLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SobolPointSet(PointSetShape shape, RandomStreams streams, bool scramble)
    {
        this.shape = shape;
        this.streams = streams;
        int tabulated = Math.Min(shape.Dimensions, SobolTable.Dimensions);
        rowLength = HeadLength + Math.Max(HeadDirections, BitOperations.Log2((ulong)shape.Count));
        rows = GC.AllocateUninitializedArray<ulong>(tabulated * rowLength);
        for (int dimension = 0; dimension < tabulated; dimension++)
        {
            Span<ulong> row = rows.AsSpan(dimension * rowLength, rowLength), directions = row[HeadLength..];
            SobolTable.GetDirections(dimension, directions);
            row[0] = UnitInterval.One | (scramble ? LinearScramble.Apply(streams, dimension, directions) : 0);
            for (int i = 1; i < HeadLength; i++)
            {
                row[i] = row[i - 1] ^ directions[BitOperations.TrailingZeroCount(i)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int dimension, long start, Span<double> destination)
    {
        if (Words512.IsAccelerated)
        {
            Fill<Words512>(dimension, start, destination);
        }
        else if (VectorWords.IsAccelerated)
        {
            Fill<VectorWords>(dimension, start, destination);
        }
        else
        {
            Fill<ScalarWords>(dimension, start, destination);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(int dimension, long start, Span<double> destination)
        where T : struct, IWords<T>
    {
        shape.CheckRange(dimension, start, destination.Length);
        if (dimension >= SobolTable.Dimensions)
        {
            streams.Fill<T>(dimension, start, destination);
            return;
        }

        ReadOnlySpan<ulong> row = rows.AsSpan(dimension * rowLength, rowLength);
        if (destination.IsEmpty || ((start | (uint)destination.Length) & ((VectorsPerRun * T.Count) - 1)) != 0)
        {
            FillUnaligned<T>(row, start, destination);
        }
        else
        {
            FillRuns<T>(row, start, destination);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillUnaligned<T>(ReadOnlySpan<ulong> row, long start, Span<double> destination)
        where T : struct, IWords<T>
    {
        int runLength = VectorsPerRun * T.Count;
        int first = (int)Math.Min(-start & (runLength - 1), destination.Length);
        int end = first + ((destination.Length - first) & -runLength);
        FillSingly(row, start, destination[..first]);
        if (end > first)
        {
            FillRuns<T>(row, start + first, destination[first..end]);
        }

        FillSingly(row, start + end, destination[end..]);
    }

    /// <summary>Fills one or more whole, aligned runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillRuns<T>(ReadOnlySpan<ulong> row, long start, Span<double> destination)
        where T : struct, IWords<T>
    {
        ReadOnlySpan<ulong> directions = row[HeadLength..];
        int laneBits = BitOperations.Log2((uint)T.Count);

        // Bit b of an index sets bits b and b - 1 of its Gray code.
        ulong lower = directions[laneBits], upper = directions[laneBits + 1];
        T second = T.Broadcast(laneBits == 0 ? lower : lower ^ directions[laneBits - 1]);
        T third = T.Broadcast(upper ^ lower), fourth = second ^ third;
        T points = T.Load(in row[0]) ^ T.Broadcast(Displacement(directions, start));
        for (int offset = 0; ;)
        {
            ref double run = ref destination[offset];
            points.StoreMidpoints(ref run, 0);
            (points ^ second).StoreMidpoints(ref run, T.Count);
            (points ^ third).StoreMidpoints(ref run, 2 * T.Count);
            (points ^ fourth).StoreMidpoints(ref run, 3 * T.Count);
            offset += VectorsPerRun * T.Count;
            if (offset >= destination.Length)
            {
                return;
            }

            points ^= T.Broadcast(upper ^ directions[BitOperations.TrailingZeroCount(start + offset)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillSingly(ReadOnlySpan<ulong> row, long start, Span<double> destination)
    {
        ReadOnlySpan<ulong> directions = row[HeadLength..];
        ulong point = row[0];
        for (int i = 0; i < destination.Length; i++)
        {
            point ^= i == 0 ? Displacement(directions, start) : directions[BitOperations.TrailingZeroCount(start + i)];
            destination[i] = UnitInterval.Midpoint(point);
        }
    }

    /// <summary>The XOR of a point and point 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Displacement(ReadOnlySpan<ulong> directions, long index)
    {
        ulong sum = 0;
        for (long gray = index ^ (index >> 1); gray != 0; gray &= gray - 1)
        {
            sum ^= directions[BitOperations.TrailingZeroCount(gray)];
        }

        return sum;
    }
}
