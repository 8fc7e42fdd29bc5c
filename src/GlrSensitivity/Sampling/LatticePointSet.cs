using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>One shifted lattice, in 52-digit integers. tools/lattice_vector.py constructs its generating vector.</summary>
/// <remarks>Reversing digits keeps sums that carry nothing, so an aligned run is the first run plus one constant.</remarks>
internal sealed class LatticePointSet(PointSetShape shape, RandomStreams streams) : IPointSet
{
    public const int Dimensions = 2048;

    private const int RunLength = 32;

    private static readonly uint[] Generator = Load();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Fill(int dimension, long start, Span<double> destination)
    {
        shape.CheckRange(dimension, start, destination.Length);
        if (dimension >= Dimensions)
        {
            streams.Fill(dimension, start, destination);
            return;
        }

        Span<double> run = stackalloc double[RunLength];
        streams.ForScrambling().Fill(dimension, 0, run);
        Span<ulong> head = stackalloc ulong[RunLength];
        head[0] = UnitInterval.DigitsOf(run[0]);
        uint z = Generator[dimension];
        for (int i = 1; i < RunLength; i++)
        {
            head[i] = head[0] + Point(i, z);
        }

        while (!destination.IsEmpty)
        {
            int skipped = (int)(start % RunLength), length = Math.Min(RunLength - skipped, destination.Length);
            FillRun(head, Point(start - skipped, z), length == RunLength ? destination : run);
            if (length < RunLength)
            {
                run.Slice(skipped, length).CopyTo(destination);
            }

            start += length;
            destination = destination[length..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillRun(ReadOnlySpan<ulong> head, ulong offset, Span<double> run)
    {
        for (int i = 0; i < RunLength; i += Vector<ulong>.Count)
        {
            Vector<ulong> digits = (new Vector<ulong>(head[i..]) + Vector.Create(offset)) & Vector.Create(UnitInterval.DigitMask);
            UnitInterval.Midpoints(digits).CopyTo(run[i..]);
        }
    }

    /// <summary>The digits of a point before the shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Point(long index, uint z)
    {
        uint bits = BinaryPrimitives.ReverseEndianness((uint)index);
        bits = ((bits & 0x0F0F0F0F) << 4) | ((bits >> 4) & 0x0F0F0F0F);
        bits = ((bits & 0x33333333) << 2) | ((bits >> 2) & 0x33333333);
        bits = ((bits & 0x55555555) << 1) | ((bits >> 1) & 0x55555555);
        return (ulong)(bits * z) << (UnitInterval.Digits - 32);
    }

    private static uint[] Load()
    {
        using var reader = new BinaryReader(
            typeof(LatticePointSet).Assembly.GetManifestResourceStream("GlrSensitivity.Sampling.Lattice.bin")!);
        return [.. Enumerable.Range(0, Dimensions).Select(_ => reader.ReadUInt32())];
    }
}
